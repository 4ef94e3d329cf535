// JSON logs, JSON and CSV beside the programs that people read them with.
"use strict";
const { DOKU } = require("../scripts/terminal.js");
const { COUNTED, firstScreen, memory, search, sinceLaunch } = require("./driving.js");
const { LAST, SIZES, input } = require("./inputs.js");
const { figure, isInstalled, medians, printTable, runTime, withRatio } = require("./measure.js");

/** @type {(file: string, ...flags: string[]) => string[]} */
const doku = (file, ...flags) => [...DOKU, ...flags, file];
/** @type {(file: string, ...command: string[]) => string[]} */
const fed = (file, ...command) => ["bash", "-c", 'exec "$@" < "$0"', file, ...command];

/** Each is the work, its peer, and how long doku and the peer take. */
function races() {
  const [records, manyRecords] = [input("pino", SIZES["100 MB"]), input("pino", SIZES["1 GB"])];
  const [json, table] = [input("minified JSON", 2e8), input("CSV", 5e8)];
  return /** @type {const} */ ([
    [
      "print 100 MB of pino records in colour",
      "pino-pretty",
      () => runTime(doku(records, "--pretty", "--color=always")),
      () => runTime(fed(records, "pino-pretty", "--colorize")),
    ],
    [
      "keep the errors among them",
      "jq",
      () => runTime(doku(records, "--where", "level>=error")),
      () => runTime(["jq", "-c", "select(.level >= 50)", records]),
    ],
    [
      "find a word in the last of 1 GB of records",
      "rg",
      () => search(doku(manyRecords), `/${LAST}\r`),
      () => runTime(["rg", "--count", LAST, manyRecords]),
    ],
    ["indent 200 MB of minified JSON", "jq", () => runTime(doku(json, "--pretty")), () => runTime(["jq", ".", json])],
    [
      "find a word in the last row of 500 MB of CSV",
      "csvlens",
      () => search(doku(table), `/${LAST}\r`),
      () => search(["csvlens", "--delimiter=,", table], `/${LAST}\r`),
    ],
  ]);
}

/** The document is one array of records under a key, so depth 1 has one fold, and depth 2 millions. */
async function folding() {
  const file = input("minified JSON", SIZES["1 GB"]);
  const rows = [["", "ms from launch until its rows are counted", "peak MB"]];
  for (const flags of [[], ["--depth", "1"], ["--depth", "2"]]) {
    const command = doku(file, ...flags);
    const { counted } = await medians(3, { counted: () => sinceLaunch(command, "e", COUNTED) });
    rows.push([flags.join(" ") || "unfolded", figure(counted), figure(await memory(command, "e", COUNTED))]);
  }
  printTable("Folding 1 GB of JSON", rows);
}

async function data() {
  const rows = [["", "doku", "peer", "its time (ratio to doku)"]];
  for (const [work, peer, own, other] of races()) {
    const hasPeer = isInstalled(peer);
    const times = await medians(3, { own, other: () => (hasPeer ? other() : NaN) });
    rows.push([work, figure(times.own), peer, withRatio(times.other, times.own)]);
  }
  printTable("Data, ms", rows);

  const opened = [["", "first screen, ms", "peak MB after a search and a full count"]];
  for (const kind of ["log as .log", "pino", "minified JSON", "CSV"]) {
    const command = doku(input(kind, SIZES["1 GB"]));
    const { first } = await medians(15, { first: () => firstScreen(command) });
    opened.push([kind, figure(first), figure(await memory(command, `/${LAST}\re`, COUNTED))]);
  }
  printTable("1 GB of data beside a log", opened);
}

module.exports = { data, folding };
