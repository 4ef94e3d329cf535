// Folding and exploring JSON through the command and the API.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const Doku = require("..");
const { cellOf, workspace } = require("./support");

const items = Array.from({ length: 5000 }, (_, id) => ({ id, name: `boat ${id}` }));
const STOCK = JSON.stringify({ items, port: "Malmö\nSweden" }).replace("ö", "\\u00f6");
const FOLDED = '{\n  "items": […] 5,000 items\n  "port": "Malm\\u00f6\\nSweden"\n}\n';

test("--depth folds JSON from a file or a pipe, and leaves other formats alone", (t) => {
  const space = workspace(t, { "a.json": STOCK, "a.csv": "a,b\n1,2\n" });
  assert.equal(space.print(["--depth", "1", "a.json"]).stdout, FOLDED);
  assert.equal(space.print(["--depth", "1"], { input: STOCK }).stdout, FOLDED);
  assert.equal(space.print(["--depth", "0", "a.json"]).stdout, "{…} 2 keys\n");
  assert.equal(space.print(["--depth", "1", "--no-pretty", "a.json"]).stdout.trimEnd(), STOCK);
  assert.equal(space.print(["--depth", "1", "a.csv"]).stdout, "a,b\n1,2\n");
  assert.equal(space.print(["--depth", "-1", "a.json"]).status, 2);
});

test("an error inside a fold is still reported", (t) => {
  const { stdout, stderr } = workspace(t).print(["--depth=1", "--format=json"], { input: STOCK.replace(":2500,", ":x,") });
  assert.equal(stdout, FOLDED);
  assert.match(stderr, /invalid JSON: expected a value/);
});

test("a reply stays as it is in a pipe, unless pretty is asked for", (t) => {
  const [space, input] = [workspace(t), 'HTTP/1.1 200 OK\n\n{"level":"info","msg":"up"}\n'];
  assert.equal(space.print([], { input }).stdout, input);
  assert.equal(space.print(["--where", "msg=up"], { input }).stdout, '{"level":"info","msg":"up"}\n');
  assert.equal(space.print(["--pretty"], { input }).stdout, 'HTTP/1.1 200 OK\n\n{\n  "level": "info",\n  "msg": "up"\n}\n');
});

test("the API takes depth", () => {
  assert.equal(Doku.render(STOCK, { format: "json", depth: 1 }), FOLDED);
  assert.throws(() => Doku.render(STOCK, { format: "json", depth: 1.5 }), /depth must be a whole number/);
});

test("the viewer opens folded, and its cursor leads to values", async (t) => {
  const terminal = workspace(t, { "a.json": STOCK }).view(["--depth", "1", "a.json"], { columns: 100 });
  await terminal.until(/5,000 items[^]*Enter fold/);
  await terminal.type("/Malmö\r", " .port ");
  await terminal.type("\r", /Malmö.*\n.*Sweden/);
  await terminal.type("\x1b", "5,000 items");
  await terminal.type(":path .items[4321].name\r", '"boat 4321"');
  assert.ok(cellOf(terminal, '"name": "boat 4321"').isInverse());
});
