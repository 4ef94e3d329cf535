// Three logs merged by time with the executable, beside hl and `sort -m`.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const { EXECUTABLE } = require("../scripts/build.js");
const { firstScreen, memory, sinceLaunch } = require("./driving.js");
const { FIRST, FOLDER, LAST, SIZES, logLine, pinoRecord } = require("./inputs.js");
const { figure, isInstalled, medians, printTable, runTime, withRatio } = require("./measure.js");

const START = 1.7e12;
const SAMPLES = 5000;

/** Each kind has a record of any time, and the means to give it another time and message. */
const KINDS = {
  jsonl: {
    sample: pinoRecord,
    /** @type {(record: string, time: number) => string} */
    dated: (record, time) => record.replace(/"time":\d+/, `"time":${time}`),
    /** @type {(msg: string) => string} */
    saying: (msg) => `${JSON.stringify({ level: 30, time: 0, msg })}\n`,
  },
  log: {
    sample: () => logLine((level) => level),
    /** @type {(record: string, time: number) => string} */
    dated: (record, time) => record.replace(/^\S+/, new Date(time).toISOString()),
    /** @type {(message: string) => string} */
    saying: (message) => `- INFO ${message}\n`,
  },
};

/**
 * Three logs of `bytes` each. They cover the same hours, so nearly every record changes the log.
 * @param {keyof KINDS} kind
 * @param {number} bytes
 */
function logs(kind, bytes) {
  const { sample, dated, saying } = KINDS[kind];
  return ["api", "web", "worker"].map((name) => {
    const file = path.join(FOLDER, `merge-${bytes}`, `${name}.${kind}`);
    if (fs.existsSync(file)) return file;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const samples = Array.from({ length: SAMPLES }, sample);
    const out = fs.openSync(`${file}.part`, "w");
    let time = START;
    let written = fs.writeSync(out, dated(saying(FIRST), time));
    while (written < bytes) {
      written += fs.writeSync(out, samples.map((record) => dated(record, (time += record.length % 41))).join(""));
    }
    fs.writeSync(out, dated(saying(`${LAST} found`), 2 * START));
    fs.closeSync(out);
    fs.renameSync(`${file}.part`, file);
    return file;
  });
}

async function printing() {
  const [json, text] = [logs("jsonl", SIZES["100 MB"]), logs("log", SIZES["100 MB"])];
  const inColor = [EXECUTABLE, "--pretty", "--color=always"];
  const hasHl = isInstalled("hl");
  const times = await medians(5, {
    json: () => runTime([...inColor, "--merge", ...json]),
    hl: () => (hasHl ? runTime(["hl", "--sort", "--color=always", "--paging=never", ...json]) : NaN),
    unmerged: () => runTime([...inColor, ...json]),
    text: () => runTime([EXECUTABLE, "--merge", ...text]),
    sort: () => runTime(["env", "LC_ALL=C", "sort", "-m", ...text]),
  });
  printTable("Merge three logs of 100 MB, ms (doku's ratio to the peer)", [
    ["", "doku", "peer", "its time"],
    ["JSON, in colour", withRatio(times.json, times.hl), "hl --sort", figure(times.hl)],
    ["the same", withRatio(times.json, times.unmerged), "doku without --merge", figure(times.unmerged)],
    ["text", withRatio(times.text, times.sort), "sort -m", figure(times.sort)],
  ]);
}

async function viewing() {
  const rows = [["", "first screen, ms", "the end, ms", ":at, ms", "peak MB after a search"]];
  for (const size of /** @type {const} */ (["100 MB", "1 GB"])) {
    const command = [EXECUTABLE, "--merge", ...logs("log", SIZES[size])];
    const times = await medians(7, {
      first: () => firstScreen(command),
      end: () => sinceLaunch(command, "e", LAST),
      at: () => sinceLaunch(command, ":at 2023-11-15T01:00Z\r", "15T01:00:00"),
    });
    const peak = await memory(command, `/${LAST}\r`, "found");
    rows.push([`3 x ${size}`, ...[times.first, times.end, times.at, peak].map(figure)]);
  }
  printTable("Merged text logs in the viewer, from launch", rows);
}

async function merge() {
  await printing();
  await viewing();
}

module.exports = merge;
