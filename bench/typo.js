// doku.js/typo against the published typo 0.1.14. Neither caches a parsed template.
"use strict";
const assert = require("node:assert/strict");
const { medians, printTable } = require("./measure.js");

const ROUNDS = 31;
const ROUND_MS = 15;

const values = {
  time: "12:04:59",
  request: { method: "GET", path: "/api/orders/4821" },
  status: 200,
  ms: 17,
  user: "mina",
};
const logLine = "{{gray time}} {{bold|green INFO}} {{request.method}} {{cyan request.path}} {{status}} in {{ms}} ms";
const paragraph = "The order of {{bold user}} left the warehouse at {{time}} and is {{underline|blue on its way}}.\n";

const WORKLOADS = [
  { name: "log line", pattern: logLine },
  { name: "log line, clean", pattern: logLine, options: { colors: false } },
  { name: "log line, one custom helper", pattern: `${logLine} for {{upper|bold user}}` },
  { name: "long template (1,000 lines)", pattern: `${logLine}\n${paragraph}`.repeat(500) },
];

/**
 * @param {Function} typo
 * @param {(typeof WORKLOADS)[number]} workload
 * @returns {() => string} logs the pattern and returns what reached the stream
 */
function logger(typo, { pattern, options }) {
  const instance = typo(options);
  let logged = "";
  instance.register("upper", (/** @type {string} */ text) => text.toUpperCase());
  instance.on("data", (/** @type {string} */ text) => (logged = text));
  return () => {
    instance.log(pattern, values);
    return logged;
  };
}

/** @param {() => unknown} work */
function microsecondsPerCall(work) {
  const start = performance.now();
  let calls = 0;
  do {
    for (let i = 0; i < 4; i++, calls++) work();
  } while (performance.now() - start < ROUND_MS);
  return ((performance.now() - start) * 1000) / calls;
}

module.exports = async function run() {
  // @ts-expect-error: the package has no types.
  const contenders = [require("typo"), require("../lib/typo/index.js")];
  const rows = [["", "typo 0.1.14", "doku.js/typo", "ratio"]];
  for (const workload of WORKLOADS) {
    const loggers = contenders.map((typo) => logger(typo, workload));
    assert.match(loggers[0](), /orders/);
    assert.equal(loggers[1](), loggers[0]());
    const { theirs, ours } = await medians(ROUNDS, {
      theirs: () => microsecondsPerCall(loggers[0]),
      ours: () => microsecondsPerCall(loggers[1]),
    });
    rows.push([workload.name, `${theirs.toFixed(1)} µs`, `${ours.toFixed(1)} µs`, `${(theirs / ours).toFixed(1)}x`]);
  }
  printTable(`typo log(), median of ${ROUNDS}`, rows);
};

if (require.main === module) module.exports();
