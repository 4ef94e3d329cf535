// Sorting and counting a table beside DuckDB, which is used through its Python package: `pip install duckdb`.
"use strict";
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const os = require("node:os");
const { EXECUTABLE } = require("../scripts/build.js");
const { cleanEnvironment } = require("../scripts/terminal.js");
const { SIZES, input } = require("./inputs.js");
const { figure, medians, peakMegabytes, printTable, runTime, withRatio } = require("./measure.js");

/** Prints the milliseconds that a query takes once Python has started, with its rows thrown away. */
const DUCKDB = `
import sys, time, duckdb
query, file, sink = sys.argv[1:]
connection = duckdb.connect(config={"autoinstall_known_extensions": False})
connection.execute("SET enable_progress_bar = false")
start = time.perf_counter()
connection.execute(f"COPY ({query}) TO '{sink}' (FORMAT csv, USE_TMP_FILE false)", [file])
print((time.perf_counter() - start) * 1000)
`;

/** @type {Record<"count" | "sort", (column: string) => string>} */
const QUERIES = {
  count: (column) => `SELECT count(*), "${column}" FROM read_csv(?) GROUP BY 2 ORDER BY 1 DESC, 2`,
  sort: (column) => `SELECT * FROM read_csv(?) ORDER BY "${column}"`,
};

/** @type {(query: string, file: string) => string[]} */
const duckdb = (query, file) => ["python3", "-c", DUCKDB, query, file, os.devNull];

/** @param {string[]} command */
function reportedTime([program, ...args]) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`DuckDB failed: ${stderr}`);
  return Number(stdout);
}

/**
 * The most memory that a command was seen to hold, in MB. It is looked at every 2 ms.
 * @param {string[]} command
 * @param {NodeJS.ProcessEnv} env
 */
async function peakMemory([program, ...args], env) {
  const child = spawn(program, args, { stdio: "ignore", env });
  let peak = NaN;
  const timer = setInterval(() => (peak = peakMegabytes(child.pid ?? 0) || peak), 2);
  await once(child, "exit");
  clearInterval(timer);
  return peak;
}

async function tables() {
  const hasDuckdb = spawnSync("python3", ["-c", "import duckdb"]).status === 0;
  if (!hasDuckdb) console.log("DuckDB is not installed for python3: skipped");
  const rows = [["", "doku, ms", "MB", "DuckDB, ms (ratio to doku)", "MB"]];
  for (const [work, size, column] of /** @type {const} */ ([
    ["count", "100 MB", "name"],
    ["count", "100 MB", "amount"],
    ["sort", "100 MB", "amount"],
    ["sort", "100 MB", "time"],
    ["sort", "100 MB", "note"],
    ["sort", "1 GB", "amount"],
  ])) {
    const file = input("CSV", SIZES[size]);
    const own = [EXECUTABLE, `--${work}`, column, file];
    const other = duckdb(QUERIES[work](column), file);
    const times = await medians(size === "1 GB" ? 1 : 5, {
      own: () => runTime(own),
      other: () => (hasDuckdb ? reportedTime(other) : NaN),
    });
    rows.push([
      `${work} ${size} of CSV by ${column}`,
      figure(times.own),
      figure(await peakMemory(own, cleanEnvironment())),
      withRatio(times.other, times.own),
      figure(hasDuckdb ? await peakMemory(other, process.env) : NaN),
    ]);
  }
  printTable("Tables, with the executable", rows);
}

module.exports = tables;
