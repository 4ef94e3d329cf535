// Printing and filtering logs with the executable, beside hl, lnav, pino-pretty and ripgrep.
"use strict";
const path = require("node:path");
const { EXECUTABLE } = require("../scripts/build.js");
const { search } = require("./driving.js");
const { FOLDER, LAST, SIZES, input } = require("./inputs.js");
const { figure, isInstalled, medians, printTable, runTime, withRatio } = require("./measure.js");

const IN_COLOR = ["--pretty", "--color=always"];
const ERRORS = ["--where", "level>=error"];

/** @type {(file: string, ...flags: string[]) => string[]} */
const doku = (file, ...flags) => [EXECUTABLE, ...flags, file];

/**
 * Each is the work, the peer, doku's command and the peer's.
 * @returns {[string, string, string[], string[]][]}
 */
function races() {
  const [records, floats, text] = ["pino", "pino with floats", "Python log"].map((kind) => input(kind, SIZES["100 MB"]));
  const large = input("pino with floats", SIZES["1 GB"]);
  const hl = ["hl", "--color=always", "--paging=never"];
  // lnav writes its settings to the home folder.
  const lnav = ["env", `HOME=${FOLDER}`, `XDG_CONFIG_HOME=${path.join(FOLDER, "config")}`, "lnav", "-n"];
  return [
    ["print 100 MB of JSON log in colour", "hl", doku(records, ...IN_COLOR), [...hl, records]],
    ["level>=error on it", "hl", doku(records, ...ERRORS), [...hl, "--level=error", "--raw", records]],
    [
      "print 100 MB of pino records with floats",
      "pino-pretty",
      doku(floats, ...IN_COLOR),
      ["bash", "-c", 'exec pino-pretty --colorize < "$0"', floats],
    ],
    ["reqId=TEXT in 1 GB of them", "rg", doku(large, "--where", `reqId=${LAST}`), ["rg", "--no-mmap", LAST, large]],
    [
      "level>=error on 100 MB of text log",
      "lnav",
      doku(text, ...ERRORS),
      [...lnav, "-c", ":set-min-log-level error", text],
    ],
  ];
}

async function logs() {
  const rows = [["", "doku", "peer", "its time (ratio to doku)"]];
  for (const [work, peer, own, other] of races()) {
    const hasPeer = isInstalled(peer);
    const times = await medians(5, { own: () => runTime(own), other: () => (hasPeer ? runTime(other) : NaN) });
    rows.push([work, figure(times.own), peer, withRatio(times.other, times.own)]);
  }
  printTable("Logs, ms", rows);

  const escaped = doku(input("JSON log with escapes", SIZES["1 GB"]));
  const times = await medians(5, {
    ascii: () => search(escaped, `/${LAST}\r`),
    other: () => search(escaped, "/игла\r"),
  });
  printTable("Search 1 GB of JSON log with \\u escapes, ms", [
    ["an ASCII word", "a Cyrillic word"],
    [figure(times.ascii), withRatio(times.other, times.ascii)],
  ]);
}

module.exports = logs;
