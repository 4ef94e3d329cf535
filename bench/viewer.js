// The viewer against its peers and against the floors that the hardware sets.
"use strict";
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { EXECUTABLE } = require("../scripts/build.js");
const { DOKU } = require("../scripts/terminal.js");
const { COUNTED, firstScreen, memory, search, sinceLaunch } = require("./driving.js");
const { FIRST, LAST, SIZES, input } = require("./inputs.js");
const {
  figure,
  inTerminal,
  isInstalled,
  medians,
  percentile,
  printTable,
  runTime,
  seen,
  withRatio,
} = require("./measure.js");

/** @typedef {import("../scripts/terminal.js").Terminal} Terminal */

const GIGABYTE = SIZES["1 GB"];
const LOGS = ["log as .doky", "log as .log"];
const KINDS = [...LOGS, "ANSI log", "dense doky", "CJK prose", "one line"];

/** @param {string} file */
const doku = (file) => [...DOKU, file];
/**
 * In this look the status line has the same form for every format.
 * @param {string} file
 */
const classic = (file) => [...doku(file), "--theme", "classic"];

function bareNode() {
  const script = `${input("log as .doky", SIZES["1 KB"])}.js`;
  fs.writeFileSync(script, `console.log("${FIRST}");`);
  return firstScreen([process.execPath, script]);
}

async function opening() {
  const row = async (/** @type {string} */ kind, /** @type {number[]} */ sizes) => {
    const measures = Object.fromEntries(sizes.map((bytes) => [bytes, () => firstScreen(doku(input(kind, bytes)))]));
    sizes.forEach((bytes) => input(kind, bytes));
    const times = await medians(31, { ...measures, node: bareNode });
    return [
      kind,
      figure(times.node),
      ...sizes.map((bytes) => withRatio(/** @type {any} */ (times)[bytes], times.node)),
    ];
  };
  const rows = [["", "bare Node", ...Object.keys(SIZES)]];
  for (const kind of KINDS) rows.push(await row(kind, Object.values(SIZES)));
  printTable("First screen, ms (ratio to bare Node)", rows);
  printTable("First screen of Markdown, ms", [["", "bare Node", "50 KB"], await row("README", [5e4])]);
}

async function wholeFile() {
  const hasRipgrep = isInstalled("rg");
  const rows = [["", "bare Node", "wc -l", "last line, counted", "ripgrep", ":find", "/"]];
  for (const kind of KINDS) {
    const file = input(kind, GIGABYTE);
    const times = await medians(LOGS.includes(kind) ? 9 : 3, {
      node: bareNode,
      wc: () => runTime(["wc", "-l", file]),
      end: () => sinceLaunch(doku(file), "e", LAST, COUNTED),
      rg: () => (hasRipgrep ? runTime(["rg", "--count", LAST, file]) : NaN),
      find: () => search(doku(file), `:find ${LAST}\r`),
      slash: () => search(doku(file), `/${LAST}\r`),
    });
    const end = `${figure(times.end)} (Node + ${((times.end - times.node) / times.wc).toFixed(2)}x)`;
    const searches = [times.find, times.slash].map((time) => withRatio(time, times.rg));
    rows.push([kind, figure(times.node), figure(times.wc), end, figure(times.rg), ...searches]);
  }
  printTable("1 GB, ms (ratios to wc -l and to ripgrep)", rows);
}

async function executable() {
  if (!isInstalled("less")) return;
  const rows = [["", "less", "executable", "less, peak MB", "executable, peak MB"]];
  for (const size of /** @type {const} */ (["1 KB", "1 GB"])) {
    const file = input("log as .log", SIZES[size]);
    const [less, ours] = ["less", EXECUTABLE].map((program) => [program, file]);
    const times = await medians(101, { less: () => firstScreen(less), ours: () => firstScreen(ours) });
    const peaks = [await memory(less, ""), await memory(ours, `/${LAST}\r`, COUNTED, /1\/1 /)];
    rows.push([size, figure(times.less), withRatio(times.ours, times.less), ...peaks.map(figure)]);
  }
  printTable("The executable's first screen of a log, ms; its memory after a search and a full count", rows);
}

/** The start alone, of a file and of a pipe as git's pager. The goal is 1.1 times less 704. */
async function start() {
  if (!isInstalled("less")) return;
  const [small, large] = [SIZES["1 KB"], SIZES["100 MB"]].map((bytes) => input("log as .log", bytes));
  const asPager = 'LESS=FRX exec "$1" < <(cat "$2")';
  const rows = [["", "less", "executable"]];
  for (const [name, command] of /** @type {[string, (program: string) => string[]][]} */ ([
    ["1 KB file", (program) => [program, small]],
    ["100 MB file", (program) => [program, large]],
    ["100 MB pipe, LESS=FRX", (program) => ["bash", "-c", asPager, "-", program, large]],
  ])) {
    const [less, ours] = ["less", EXECUTABLE].map(command);
    const times = await medians(61, { less: () => firstScreen(less), ours: () => firstScreen(ours) });
    rows.push([name, times.less.toFixed(2), `${times.ours.toFixed(2)} (${(times.ours / times.less).toFixed(2)}x)`]);
  }
  const version = spawnSync("less", ["--version"], { encoding: "utf8" }).stdout.split("\n")[0];
  printTable(`First screen beside ${version}, ms, medians of 61`, rows);
}

async function peers() {
  const file = input("log as .log", GIGABYTE);
  const contenders = [
    { name: "doku", command: doku(file), end: "e", counted: COUNTED },
    { name: "less", command: ["less", file], end: "G=", counted: /lines \d+-\d+\/\d+/ },
    { name: "streampager", command: ["sp", "-F", file], end: "G", counted: /-END *\/\d+/ },
  ];
  const rows = [["", "first screen", "last line, counted", "find on the last line", "peak MB"]];
  for (const { name, command, end, counted } of contenders.filter(({ command }) => isInstalled(command[0]))) {
    const times = await medians(3, {
      first: () => firstScreen(command),
      end: () => sinceLaunch(command, end, LAST, counted),
      find: () => search(command, `/${LAST}\r`),
    });
    rows.push([name, ...[times.first, times.end, times.find, await memory(command, end, LAST, counted)].map(figure)]);
  }
  printTable("The 1 GB log beside other pagers, ms", rows);
}

async function footprint() {
  const piped = (/** @type {string} */ file) => ["bash", "-c", 'exec "$1" "$2" < <(cat "$3")', "-", ...doku(file)];
  const rows = [["", "100 MB", "1 GB"]];
  for (const [name, kind, command] of /** @type {const} */ ([
    ["log as .doky", "log as .doky", doku],
    ["log as .log", "log as .log", doku],
    ["log through a pipe", "log as .log", piped],
    ["dense doky", "dense doky", doku],
  ])) {
    const peak = (/** @type {number} */ bytes) => memory(command(input(kind, bytes)), `/${LAST}\r`, COUNTED, /1\/1 /);
    rows.push([name, figure(await peak(SIZES["100 MB"])), figure(await peak(GIGABYTE))]);
  }
  printTable("Peak memory after a search and a full count, MB", rows);
}

/**
 * Scrolls row by row while `isBusy` holds of the status row, and gives the time that each key took.
 * @param {string} file
 * @param {string} keys typed first
 * @param {RegExp} isBusy
 */
function keyTimes(file, keys, isBusy) {
  return inTerminal(classic(file), async (terminal) => {
    await seen(terminal, "", FIRST);
    await seen(terminal, keys, isBusy);
    const times = [];
    for (let row = 1; isBusy.test(terminal.output); row++) {
      const start = performance.now();
      times.push((await seen(terminal, "d", `[${row}-`)) - start);
    }
    return times;
  });
}

/** @param {string} file */
const resizeTime = (file) =>
  inTerminal(classic(file), async (terminal) => {
    await seen(terminal, "", FIRST);
    await seen(terminal, "el", COUNTED);
    terminal.output = "";
    const start = performance.now();
    terminal.resize(100, 40);
    return (await seen(terminal, "", "\x1b[2J")) - start;
  });

/** @param {string} file */
const scrollBytes = (file) =>
  inTerminal(classic(file), async (terminal) => {
    await seen(terminal, "", /\]\/\d/);
    let most = 0;
    for (let row = 1; row <= 200; row++) {
      await seen(terminal, "d", `[${row}-`);
      most = Math.max(most, Buffer.byteLength(terminal.output));
    }
    return most;
  });

/** The share of a core that a viewer left alone takes, from the kernel's count of nanoseconds. */
const idlePercent = () =>
  inTerminal(doku(input("log as .doky", SIZES["1 KB"])), async (terminal) => {
    await seen(terminal, "", FIRST);
    const file = `/proc/${terminal.pty.pid}/schedstat`;
    const busyMs = () => (fs.existsSync(file) ? parseInt(fs.readFileSync(file, "utf8")) / 1e6 : NaN);
    const [before, start] = [busyMs(), performance.now()];
    await new Promise((resolve) => setTimeout(resolve, 3000));
    return (100 * (busyMs() - before)) / (performance.now() - start);
  });

async function response() {
  const rows = [["", ...LOGS]];
  /** @type {(name: string, measure: (kind: string) => Promise<number>) => Promise<void>} */
  const add = async (name, measure) => {
    const row = [name];
    for (const kind of LOGS) row.push(figure(await measure(kind)));
    rows.push(row);
  };
  for (const [name, keys, isBusy] of /** @type {const} */ ([
    ["counting", "", /\]\/…/],
    ["searching", ":find nowhere\r", /Searching/],
  ])) {
    await add(`key to repaint while ${name}, 99th percentile, ms`, async (kind) => {
      const times = [];
      while (times.length < 2000) times.push(...(await keyTimes(input(kind, GIGABYTE), keys, isBusy)));
      return percentile(times, 0.99);
    });
  }
  for (const size of /** @type {const} */ (["1 KB", "1 GB"])) {
    await add(
      `resize at the end of ${size}, ms`,
      async (kind) => (await medians(9, { time: () => resizeTime(input(kind, SIZES[size])) })).time,
    );
  }
  await add("most bytes written to scroll one row", (kind) => scrollBytes(input(kind, SIZES["100 MB"])));
  printTable("Response", rows);
  console.log(`\nIdle: ${(await idlePercent()).toFixed(2)}% of a core`);
}

async function throughput() {
  const file = input("dense doky", GIGABYTE);
  const times = await medians(3, {
    counted: () => sinceLaunch(doku(file), "e", LAST, COUNTED),
    printed: () => runTime(doku(file)),
    "printed in colour, 120 wide": () => runTime([...doku(file), "--color", "always", "--width", "120"]),
  });
  const rates = Object.values(times).map((time) => figure(fs.statSync(file).size / 1e3 / time));
  printTable("1 GB of dense doky, MB/s", [Object.keys(times), rates]);
}

module.exports = { opening, "whole-file": wholeFile, peers, executable, start, footprint, response, throughput };
