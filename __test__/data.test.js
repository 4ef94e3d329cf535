// JSON logs, JSON and CSV through the command and the API.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { Writable } = require("node:stream");
const { test } = require("node:test");
const { stripVTControlCharacters } = require("node:util");
const zlib = require("node:zlib");
const Doku = require("..");
const { cellOf, workspace } = require("./support");

const TIME = Date.UTC(2026, 2, 14, 9, 26, 53, 589);
const UTC = { env: { TZ: "UTC0" } };
const LOG = '> npm start\n{"level":30,"msg":"up","pid":7}\n{"level":50,"msg":"down","stack":"a\\nb"}\n';
const TABLE = 'item,amount\nrope,25\n"sail, red",1200.50\n';
const PRETTY_TABLE = "item        amount\nrope            25\nsail, red  1200.50\n";
const lines = (count, line) => Array.from({ length: count }, (_, n) => `${line(n + 1)}\n`).join("");

/** What a logger writes for a request that went well and one that did not. */
function written(makeLogger) {
  let text = "";
  const stream = new Writable({
    write(bytes, _, done) {
      text += bytes;
      done();
    },
  });
  const log = makeLogger(stream);
  log("info", { res: { statusCode: 200 } }, "served");
  log("error", { res: { statusCode: 500 }, trace: "Error: no\n    at main" }, "failed");
  return text;
}

const LOGGERS = {
  pino(stream) {
    const logger = require("pino")({ timestamp: () => `,"time":${TIME}` }, stream);
    return (level, fields, message) => logger[level](fields, message);
  },
  bunyan(stream) {
    const logger = require("bunyan").createLogger({ name: "app", stream });
    return (level, fields, message) => logger[level]({ ...fields, time: new Date(TIME) }, message);
  },
  winston(stream) {
    const { createLogger, format, transports } = require("winston");
    const logger = createLogger({
      format: format.combine(format.timestamp({ format: () => new Date(TIME).toISOString() }), format.json()),
      transports: [new transports.Stream({ stream, eol: "\n" })],
    });
    return (level, fields, message) => logger[level](message, fields);
  },
};

for (const [name, makeLogger] of Object.entries(LOGGERS)) {
  test(`${name}'s records are rows in local time, and are chosen by level`, (t) => {
    const [space, input] = [workspace(t), written(makeLogger)];
    const rows = space.print(["--pretty"], { input, env: { TZ: "XXX-5:30" } }).stdout.split("\n");
    assert.match(rows[0], /^2026-03-14 14:56:53\.589 INFO {2}served .*res\.statusCode=200/);
    assert.match(rows[1], /^2026-03-14 14:56:53\.589 ERROR failed .*res\.statusCode=500/);
    assert.deepEqual(rows.slice(2), ["    trace:", "        Error: no", "            at main", ""]);
    assert.equal(space.print(["--where", "level>=warn"], { input }).stdout, `${input.split("\n")[1]}\n`);
  });
}

test("zap's, slog's and ECS's records are rows too", (t) => {
  const input = [
    '{"level":"warn","ts":1773480413.589123,"caller":"a.go:1","msg":"m"}',
    '{"time":"2026-03-14T10:26:53.589123456+01:00","level":"WARN","msg":"m"}',
    '{"@timestamp":"2026-03-14T09:26:53.589Z","log.level":"warn","message":"m"}',
  ].join("\n");
  const row = "2026-03-14 09:26:53.589 WARN  m";
  assert.equal(workspace(t).print(["--pretty"], { input, ...UTC }).stdout, `${row} caller=a.go:1\n${row}\n${row}\n`);
});

test("data that goes into a pipe stays source unless pretty is asked for", (t) => {
  const files = { "a.jsonl": LOG, "a.log": LOG, "a.json": '{"a":[1]}\n', "a.csv": TABLE, "a.tsv": "a\tb\n" };
  const space = workspace(t, files);
  for (const [name, input] of Object.entries(files)) {
    assert.equal(space.print([name]).stdout, input, name);
    assert.equal(space.print(["--color=always"], { input }).stdout, input, name);
    assert.notEqual(space.print([name, "--pretty"]).stdout, input, name);
  }
  assert.equal(space.print(["--no-pretty", "--format", "markdown"], { input: "*a*\n" }).stdout, "*a*\n");
});

test("a table is the same from a file, a pipe, an archive and any encoding", (t) => {
  const space = workspace(t, {
    "a.csv": TABLE,
    "b.csv.gz": zlib.gzipSync(TABLE),
    "c.csv": Buffer.from(`\ufeff${TABLE.replaceAll("\n", "\r\n")}`, "utf16le"),
    "d.csv": `\ufeffsep=,\n${TABLE}`,
  });
  for (const name of ["a.csv", "b.csv.gz", "c.csv", "d.csv"]) {
    assert.equal(space.print(["--pretty", name]).stdout, PRETTY_TABLE, name);
  }
  assert.equal(space.print(["--pretty", "--format", "csv"], { input: TABLE }).stdout, PRETTY_TABLE);
  const chosen = space.print(["a.csv", "--where", "amount>100", "--where", "item~SAIL|sail"]);
  assert.equal(chosen.stdout, 'item,amount\n"sail, red",1200.50\n');
});

test("large JSON is indented and coloured to its end, from a file or a pipe", (t) => {
  const value = { items: Array.from({ length: 40_000 }, (_, id) => ({ id, name: `é ${id}`, tags: [] })) };
  const [input, indented] = [JSON.stringify(value), `${JSON.stringify(value, null, 2)}\n`];
  const space = workspace(t, { "a.json": input });
  assert.ok(space.print(["--pretty"], { input }).stdout === indented);
  const colored = space.print(["--pretty", "--color=always", "a.json"]).stdout;
  assert.ok(stripVTControlCharacters(colored) === indented);
  assert.match(colored.slice(-200), /\[[\d;]+m"é 39999"/);
});

test("bad conditions, unknown columns and bad JSON are named", (t) => {
  const space = workspace(t, { "a.csv": TABLE, "a.json": '{"a":\n[1,2' });
  const outcome = (args, input) => {
    const { status, stdout, stderr } = space.print(args, { input });
    return [status, stdout, stderr.split("\n")[0]];
  };
  const unknown = 'no column "amout"; the columns are item, amount';
  assert.deepEqual(outcome(["a.csv", "--where", "amout>1"]), [1, "", `doku: a.csv: ${unknown}`]);
  assert.match(outcome(["--format=csv", "--where", "amout>1"], TABLE).join("|"), /^1\|\|doku: .*no column "amout"/);
  assert.match(outcome(["--where", "amount>1"], "Dear Ann, hello\n").join("|"), /^1\|\|doku: .*or --format/);
  assert.match(outcome(["a.csv", "--where", "amount"]).join("|"), /^2\|\|doku: .*bad condition "amount"/);
  assert.deepEqual(outcome(["--where", "a=1"], ""), [0, "", ""]);
  const cut = [0, '{\n  "a": [\n    1,\n    2\n', "doku: a.json:2:5: invalid JSON: it is cut off"];
  assert.deepEqual(outcome(["a.json", "--pretty"]), cut);
  assert.match(outcome(["--pretty"], '{"a":[1,2')[2], /:1:10: invalid JSON: it is cut off$/);
});

test("the API takes pretty and where", () => {
  assert.equal(Doku.render(TABLE, { format: "csv" }), TABLE);
  assert.equal(Doku.render(TABLE, { format: "csv", pretty: true }), PRETTY_TABLE);
  assert.equal(Doku.render(LOG, { format: "jsonl", pretty: true, where: ["level<50", "pid=7"] }), "INFO  up pid=7\n");
  assert.equal(Doku.render("@{shrug}@\n", { pretty: false }), "@{shrug}@\n");
  assert.throws(() => Doku.render(LOG, { where: "level" }), { name: "TypeError", message: /bad condition/ });
  assert.throws(() => Doku.render(TABLE, { format: "csv", where: "x=1" }), /no column "x"/);
});

test("a service's log is rendered, chosen from and switched to source as it arrives", async (t) => {
  const space = workspace(t, { "feed.txt": "> npm start\n" });
  const terminal = space.shell("tail -f feed.txt | doku -f", { columns: 80 });
  const add = (text) => fs.appendFileSync(space.at("feed.txt"), text);
  await terminal.until("> npm start");
  add('{"level":30,"msg":"up","pid":7}\n{"level":50,"msg":"half');
  await terminal.until(/INFO {2}up pid=7[^]*"msg":"half/);
  add(' done"}\n');
  await terminal.until("ERROR half done");
  assert.equal(cellOf(terminal, "ERROR").getFgColor() % 8, 1);
  assert.ok(cellOf(terminal, "pid=7").isDim());
  await terminal.type(":where level>=warn\r", () => !/INFO|npm/.test(terminal.screen()));
  add('{"level":30,"msg":"quiet"}\n{"level":40,"msg":"loud"}\n');
  await terminal.until("WARN  loud");
  await terminal.type("x", '{"level":40,"msg":"loud"}');
  assert.doesNotMatch(terminal.screen(), /quiet/);
});

test("a table takes the full width, keeps its header on top, and follows its file", async (t) => {
  const text = "x".repeat(150);
  const space = workspace(t, { "a.csv": `Stock\n\nid,text,amount\n${lines(3000, (n) => `${n},${text},${n}.5`)}` });
  const terminal = space.view(["-f", "a.csv"], { columns: 170 });
  await terminal.until(/id {2}text +amount[^]*3000 {2}x{150} {2}3000\.5/);
  fs.appendFileSync(space.at("a.csv"), '3001,"two\nlines",1\n');
  await terminal.until(/id {2}text +amount[^]*3001 {2}two↵lines +1/);
});

test("-F prints a table only if it is narrow enough", async (t) => {
  const space = workspace(t, { "a.csv": TABLE, "wide.csv": `${"column,".repeat(20)}last\n` });
  const printed = space.view(["-F", "a.csv"]);
  await printed.ended();
  assert.equal(printed.screen().trim(), PRETTY_TABLE.trim());
  await space.view(["-F", "wide.csv"], { columns: 100 }).until("of 21");
});

test("the viewer does not open on an unknown column", async (t) => {
  const terminal = workspace(t, { "a.csv": TABLE }).view(["a.csv", "--where", "x=1"]);
  assert.equal((await terminal.ended()).exitCode, 1);
  assert.match(terminal.output, /no column "x"/);
});

test("a condition says how it has read a value that nothing in the table settles", (t) => {
  const space = workspace(t);
  const remark = (input, condition) => space.print(["--format=csv", "--where", condition], { input }).stderr;
  assert.match(remark("n,d\n1,1/1/2026\n2,1/2/2026\n", "d>2026-01-15"), /:3:1: 1\/2\/2026 is guessed to have the month first/);
  assert.match(remark("n;kg\n1;1.500\n", "kg>2"), /:2:1: 1\.500 is guessed to have a decimal comma/);
  assert.equal(remark("n,d\n1,1/2/2026\n2,1/13/2026\n", "d>2026-01-15"), "");
  assert.equal(remark("n,d\n1,1/2/2026\n", "n>0"), "");
});
