// Timing programs side by side, and printing the results.
"use strict";
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { Terminal, cleanEnvironment } = require("../scripts/terminal.js");

/** @type {(values: number[], fraction: number) => number} */
const percentile = (values, fraction) => [...values].sort((a, b) => a - b)[Math.floor((values.length - 1) * fraction)];

/**
 * The median of each measure. They take turns, so that all meet the same machine.
 * @template {string} Name
 * @param {number} rounds
 * @param {Record<Name, () => number | Promise<number>>} measures
 * @returns {Promise<Record<Name, number>>}
 */
async function medians(rounds, measures) {
  const entries = /** @type {[Name, () => number | Promise<number>][]} */ (Object.entries(measures));
  const samples = entries.map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < rounds; round++) {
    for (const [index, [, measure]] of entries.entries()) samples[index].push(await measure());
  }
  return /** @type {any} */ (
    Object.fromEntries(entries.map(([name], index) => [name, percentile(samples[index], 0.5)]))
  );
}

/**
 * Runs `command` in a 120x40 pty for as long as `drive` takes.
 * @template T
 * @param {string[]} command
 * @param {(terminal: Terminal) => Promise<T>} drive
 */
async function inTerminal(command, drive) {
  const terminal = new Terminal(command, { columns: 120, rows: 40, isEmulated: false });
  try {
    return await drive(terminal);
  } finally {
    terminal.close();
    await terminal.ended();
  }
}

/**
 * Types `keys`, and gives the time at which the output since then has all of `wanted`.
 * @param {Terminal} terminal
 * @param {string} keys
 * @param {...(string | RegExp)} wanted
 */
async function seen(terminal, keys, ...wanted) {
  if (keys) terminal.output = "";
  const has = (/** @type {string | RegExp} */ part) =>
    typeof part === "string" ? terminal.output.includes(part) : part.test(terminal.output);
  await terminal.type(keys, () => wanted.every(has));
  return terminal.arrivedAt;
}

/**
 * Milliseconds that `command` takes, with its output thrown away.
 * @param {string[]} command
 */
function runTime([program, ...args]) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { stdio: "ignore", env: cleanEnvironment() });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} exited with ${status}`);
  return performance.now() - start;
}

/** @param {string} program */
function isInstalled(program) {
  const isThere = !spawnSync(program, ["--version"], { stdio: "ignore" }).error;
  if (!isThere) console.log(`${program} is not installed: skipped`);
  return isThere;
}

/**
 * The most memory that a process has held, or NaN on a system without /proc.
 * @param {number} pid
 */
function peakMegabytes(pid) {
  if (!fs.existsSync(`/proc/${pid}/status`)) return NaN;
  return Number(/VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

/** @param {number} value */
const figure = (value) => (Number.isNaN(value) ? "-" : value.toFixed(value < 100 ? 1 : 0));

/** @type {(value: number, floor: number) => string} */
const withRatio = (value, floor) =>
  `${figure(value)}${Number.isNaN(value / floor) ? "" : ` (${(value / floor).toFixed(2)}x)`}`;

/**
 * @param {string} title
 * @param {string[][]} rows the first holds the headings
 */
function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (/** @type {string[]} */ row) =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  const rule = line(widths.map((width) => "-".repeat(width)));
  console.log(["", title, "", line(rows[0]), rule, ...rows.slice(1).map(line)].join("\n"));
}

module.exports = {
  figure,
  inTerminal,
  isInstalled,
  medians,
  peakMegabytes,
  percentile,
  printTable,
  runTime,
  seen,
  withRatio,
};
