// The viewer on logs as programs really write them, and on a machine that is busy.
"use strict";
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { DOKU } = require("../scripts/terminal.js");
const { FIRST, LAST, input } = require("./inputs.js");
const { COUNTED, FOUND, firstScreen, memory, search, sinceLaunch } = require("./driving.js");
const { figure, inTerminal, isInstalled, medians, percentile, printTable, runTime, seen, withRatio } = require("./measure.js");

const ROUNDS = 7;

/** @param {string[]} args */
const doku = (...args) => [...DOKU, ...args];

/**
 * The loops share the command's session, so that the kernel does not set them aside as a group.
 * @param {string[]} command
 */
function amongBusyLoops(command) {
  const script = 'for _ in 1 2 3 4; do (while kill -0 $$ 2>&-; do :; done) & done; sleep 0.2; exec "$@"';
  return ["bash", "-c", script, "-", ...command];
}

/** @param {string} file */
const busyRipgrep = (file) =>
  inTerminal(amongBusyLoops(["sh", "-c", `echo ${FIRST}; rg ${LAST} "$0"; read _`, file]), async (terminal) => {
    const start = await seen(terminal, "", FIRST);
    return (await seen(terminal, "", FOUND)) - start;
  });

/** @param {string} file */
function packed(file) {
  if (!fs.existsSync(`${file}.gz`)) execFileSync("gzip", ["--keep", "--force", file]);
  return `${file}.gz`;
}

/** @typedef {{ name: string, peer: string, own: () => Promise<number>, theirs: () => number | Promise<number> }} Work */

/** @returns {Work[]} */
function workloads() {
  /** @type {(name: string, file: string, keys: string, pattern?: string) => Work} */
  const besideRipgrep = (name, file, keys, pattern = LAST) => ({
    name,
    peer: "rg",
    own: () => search(doku(file), keys),
    theirs: () => runTime(["rg", "--count", pattern, file]),
  });
  const [small, large, huge] = [2e8, 1e9, 1e10].map((bytes) => input("log as .log", bytes));
  const [prose, archive] = [input("CJK prose", 5e8), packed(small)];
  const expression = String.raw`zq\w+ \d`;
  /** @type {(command: string[], ...wanted: (string | RegExp)[]) => Promise<number>} */
  const untilShown = (command, ...wanted) =>
    inTerminal(command, async (terminal) => (await seen(terminal, "", ...wanted)) - terminal.startedAt);
  return [
    {
      name: "Search 200 MB beside four busy loops",
      peer: "rg",
      own: () => search(amongBusyLoops(doku(small)), `/${LAST}\r`),
      theirs: () => busyRipgrep(small),
    },
    besideRipgrep("Search 500 MB coloured as chalk does it", input("chalk log", 5e8), `/${LAST}\r`),
    besideRipgrep("Search 500 MB with CRLF and tabs", input("CRLF log", 5e8), `/${LAST}\r`),
    besideRipgrep("Filter 1 GB down to its last line", large, `&${LAST}\r`),
    besideRipgrep(`Search 1 GB for ${expression}`, large, `/${expression}\r`, expression),
    {
      name: "+G on 10 GB",
      peer: "first screen",
      own: () => untilShown(doku("+G", huge), LAST),
      theirs: () => firstScreen(doku(huge)),
    },
    {
      name: "Count 500 MB of CJK prose",
      peer: "wc",
      own: () => sinceLaunch(doku(prose), "e", LAST, COUNTED),
      theirs: () => runTime(["wc", "-l", prose]),
    },
    {
      name: "To the end of 200 MB in gzip",
      peer: "gzip",
      own: () => untilShown(doku("+G", archive), LAST),
      theirs: () => runTime(["gzip", "-dc", archive]),
    },
  ];
}

/**
 * @param {string[]} command
 * @param {[string, string | RegExp]} first what is typed first, and what that shows
 * @param {(row: number) => string} scrolled what shows that `j` has been answered
 */
const busyKeyTimes = (command, first, scrolled) =>
  inTerminal(amongBusyLoops(command), async (terminal) => {
    await seen(terminal, "", FIRST);
    await seen(terminal, ...first);
    const times = [];
    for (let row = 1; row <= 300; row++) {
      // Nobody types without a pause, and the kernel treats a thread that never sleeps as a busy one.
      await new Promise((resolve) => setTimeout(resolve, 10));
      const start = performance.now();
      times.push((await seen(terminal, "j", scrolled(row))) - start);
    }
    return times;
  });

/** less has nothing else to do, so its times are what the kernel and the pty take. */
async function busyKeys() {
  const file = input("log as .log", 1e10);
  /** @type {Record<string, number[]>} */
  const times = { "doku, searching": [], ...(isInstalled("less") && { "less, idle": [] }) };
  for (let round = 0; round < ROUNDS; round++) {
    const own = await busyKeyTimes(doku(file), [":find nowhere\r", /Searching/], (row) => `[${row}-`);
    times["doku, searching"].push(...own);
    times["less, idle"]?.push(...(await busyKeyTimes(["less", file], ["", FIRST], () => ":\x1b[K")));
  }
  const figures = (/** @type {number[]} */ list) => [0.5, 0.9, 0.99].map((share) => figure(percentile(list, share)));
  printTable("Key to repaint beside four busy loops, ms", [
    ["", "median", "90th percentile", "99th percentile"],
    ...Object.entries(times).map(([name, list]) => [name, ...figures(list)]),
  ]);
}

/** @param {number} bytes */
const peakMemory = (bytes) => memory(doku(input("log as .log", bytes)), `/${LAST}\r`, COUNTED, /1\/1 /);

async function realLogs() {
  const rows = [["", "doku", "beside", ""]];
  const hasRipgrep = isInstalled("rg");
  for (const { name, peer, own, theirs } of workloads()) {
    const times = await medians(ROUNDS, { own, theirs: peer !== "rg" || hasRipgrep ? theirs : () => NaN });
    rows.push([name, withRatio(times.own, times.theirs), peer, figure(times.theirs)]);
  }
  printTable("Real logs and a busy machine, ms (ratio)", rows);

  await busyKeys();
  printTable("Peak memory after a search and a full count, MB", [
    ["1 GB", "10 GB"],
    [figure(await peakMemory(1e9)), figure(await peakMemory(1e10))],
  ]);
}

module.exports = realLogs;
