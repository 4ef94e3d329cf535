// Counting, hiding, context and the warnings about conditions, through the command and the API.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const zlib = require("node:zlib");
const Doku = require("..");
const { numbered, workspace } = require("./support");

const record = (second, level, msg) =>
  `${JSON.stringify({ level, time: Date.UTC(2026, 2, 14, 9, 30, second), msg, pid: 7 })}\n`;
const LOG = record(1, 30, "up") + record(2, 50, "job 1 failed") + record(3, 30, "idle") + record(4, 50, "job 22 failed");
const TEXT_LOG = `2026-03-14 09:30:05,000 INFO started
2026-03-14 09:30:06,000 INFO waiting
2026-03-14 09:30:07,000 ERROR job 333 failed
Traceback (most recent call last):
  File "app.py", line 3
2026-03-14 09:30:08,000 INFO retrying
2026-03-14 09:30:09,000 INFO done
`;
const WIDE = { columns: 100, env: { TZ: "UTC0" } };
const outcome = ({ status, stdout, stderr }) => [status, stdout, stderr];

test("a count is the same from a file, a pipe and an archive, and several add up", (t) => {
  const space = workspace(t, { "a.log": LOG, "b.log.gz": zlib.gzipSync(LOG), "c.log": TEXT_LOG });
  const counts = [0, "2\tjob * failed\n1\tidle\n1\tup\n", ""];
  assert.deepEqual(outcome(space.print(["--count", "msg", "a.log"])), counts);
  assert.deepEqual(outcome(space.print(["--count", "msg", "b.log.gz"])), counts);
  assert.deepEqual(outcome(space.print(["--count", "msg"], { input: LOG })), counts);
  for (const flags of [[], ["--merge"]]) {
    const files = [...flags, "a.log", "b.log.gz", "c.log"];
    assert.deepEqual(outcome(space.print([...files, "--count", "level"])), [0, "8\tINFO\n5\tERROR\n", ""]);
    assert.equal(space.print([...files, "--count", "msg", "--where", "level>=error"]).stdout, "5\tjob * failed\n");
  }
});

test("what cannot be counted or hidden is an error", (t) => {
  const space = workspace(t, { "a.csv": "a,b\n1,2\n", "a.txt": "Dear Ann\n", "a.log": TEXT_LOG });
  assert.match(outcome(space.print(["a.log", "--hide", "msg"])).join("|"), /^1\|\|.*cannot hide "msg"/);
  assert.match(outcome(space.print(["a.csv", "--count", "c"])).join("|"), /^1\|\|doku: a.csv: no column "c"/);
  assert.match(outcome(space.print(["a.txt", "--count", "c"])).join("|"), /^1\|\|doku: a.txt: no records/);
  assert.match(outcome(space.print(["--count", "c"], { input: "Dear Ann\n" })).join("|"), /^1\|\|doku: .*no records/);
  assert.match(outcome(space.print(["a.csv", "--hide", "b", "--no-pretty"])).join("|"), /^1\|\|.*cannot hide "b"/);
  assert.deepEqual(outcome(space.print(["--count", "c"], { input: "" })), [0, "", ""]);
});

test("a million different values are counted, and one more is refused", (t) => {
  const table = `id\n${numbered(1e6, "x")}`;
  const space = workspace(t, { "a.csv": table, "b.csv": `${table}y\n` });
  assert.equal(space.print(["a.csv", "--count", "id"]).stdout.split("\n").length - 1, 1e6);
  assert.match(outcome(space.print(["b.csv", "--count", "id"])).join("|"), /^1\|\|.*limit is 1,000,000 different/);
});

test("a misspelt field is named on stderr, and the status stays 0", async (t) => {
  const space = workspace(t, { "a.jsonl": LOG });
  const warning = 'no record has a field "lvel"; did you mean level?';
  assert.deepEqual(outcome(space.print(["a.jsonl", "--where", "lvel>=error"])), [0, "", `doku: a.jsonl: ${warning}\n`]);
  await space.view(["a.jsonl", "--where", "lvel>=error"], WIDE).until(warning);
  await space.shell("{ cat a.jsonl; read -r; } | doku --where 'lvel>=error' | cat", WIDE).until(`so far, ${warning}`);
});

test("context keeps a text log's records whole", (t) => {
  const space = workspace(t, { "a.log": TEXT_LOG });
  const expected = `${TEXT_LOG.split("\n").slice(1, 6).join("\n")}\n`;
  assert.equal(space.print(["a.log", "--where", "level>=error", "--context", "1"]).stdout, expected);
  assert.equal(space.print(["--where", "level>=error", "--context", "1"], { input: TEXT_LOG }).stdout, expected);
});

test("a terminal gets the chart, and with -f a page that grows", async (t) => {
  const space = workspace(t, { "a.jsonl": LOG });
  const printed = space.view(["a.jsonl", "--count", "level"], WIDE);
  await printed.ended();
  assert.match(printed.screen(), /2 {2}ERROR +█+ +09:30:02 {2}09:30:04/);

  const live = space.view(["a.jsonl", "-f", "--count", "level"], WIDE);
  await live.until("2 values in 4 records");
  fs.appendFileSync(space.at("a.jsonl"), record(5, 50, "job 3 failed"));
  await live.until(/3 {2}ERROR.*09:30:05/);
  await live.type("\r", "where level=ERROR · 3 of 5 records");
});

test("the API takes count, hide and context", () => {
  const log = '{"level":30,"msg":"up","pid":7}\n{"level":50,"msg":"down","pid":7}\n';
  assert.equal(Doku.render(log, { format: "jsonl", count: "pid" }), "2\t7\n");
  assert.match(Doku.render(log, { format: "jsonl", count: "pid", pretty: true }), /greatest 7 · mean 7 · sum 14/);
  assert.equal(Doku.render(log, { format: "jsonl", hide: ["pid", "level"] }), "up\ndown\n");
  assert.equal(Doku.render(log, { format: "jsonl", where: "msg=up", context: 1 }), log);
  assert.throws(() => Doku.render(log, { count: "" }), { name: "TypeError" });
});

test("the API warns of a missing field wherever it prints", (t) => {
  const space = workspace(t, { "a.log": LOG });
  for (const call of [
    "Doku.render(log, options)",
    'Doku.open("a.log", options)',
    'Doku.open(fs.createReadStream("a.log"), options)',
  ]) {
    const script = `const Doku = require("doku.js"), log = fs.readFileSync("a.log", "utf8");
      const options = { format: "jsonl", where: "pif=7" };
      ${call}`;
    const { status, stdout, stderr } = space.pipe([process.execPath, "-e", script]);
    assert.deepEqual([status, stdout], [0, ""], stderr);
    assert.match(stderr, /^doku: .*no record has a field "pif"; did you mean pid\?\n$/, call);
  }
});
