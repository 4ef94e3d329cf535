// Templates filled by the command.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { workspace } = require("./support");

const HOSTILE = "\x1b[31m @{shrug}@ ```a|b``` *c* {{red d}} <<$e>>";
const SHOWN = HOSTILE.replace("\x1b", "^[");
const DATA = { "data.json": JSON.stringify({ value: HOSTILE, user: { name: "Ada" } }) };

test("values stay text in every engine and format", (t) => {
  const templates = {
    "a.typo": "{{value}}",
    "a.termfx": "<<$value>>",
    "a.doky.liquid": "{{ value }}",
    "a.md.liquid": "{{ value }}",
    "a.log.liquid": "{{ value }}",
    "string.doky.liquid": '@{"{{ value }}"}@',
  };
  const space = workspace(t, { ...DATA, ...templates });
  for (const name of Object.keys(templates)) {
    assert.equal(space.print([name, "--data", "data.json", "--color", "always"]).stdout, `${SHOWN}\n`, name);
  }
});

test("a value stays in its table cell, unless it is raw", (t) => {
  const template = "@{begin-table}@\n| {{ value }} | {{ mark | raw }} |\n@{end-table}@";
  const space = workspace(t, { ...DATA, a: template });
  const { stdout } = space.print(["--template", "liquid", "a", "--data", "data.json", "--var", "mark=@{shrug}@"]);
  assert.ok(stdout.includes(`║ ${SHOWN} ║ ¯\\_(ツ)_/¯ ║`), stdout);
});

test("--var adds to data that was saved as UTF-16", (t) => {
  const data = Buffer.from('\ufeff{"user": {"name": "Åsa"}}', "utf16le");
  const space = workspace(t, { data, a: "{{bold user.name}} {{user.role}} {{rgb:#f00 x}}" });
  const { stdout } = space.print([
    "--template",
    "typo",
    "a",
    "--data",
    "data",
    "--var",
    "user.role=a=b",
    "--color",
    "always",
  ]);
  assert.equal(stdout, "\x1b[1mÅsa\x1b[0m a=b \x1b[38;5;9mx\x1b[0m\n");
});

test("bad data and bad templates name file, line and column, and exit 1", (t) => {
  const space = workspace(t, {
    "bad.json": '{\n  "é": oops }',
    "empty.json": "",
    "fenced.json": "```json\n{}\n```\n",
    "a.typo": "\n {{nope x}}",
    "a.termfx": "\n <<nope(1)>>",
    "a.liquid": "\n {% if %}",
    "inner/b.liquid": "{% include '../a' %}",
  });
  for (const [args, message] of [
    [["a.typo", "--data", "bad.json"], /^doku: bad\.json:2:8: bad JSON: expected value\n$/],
    [["a.liquid", "--data", "empty.json"], /^doku: empty\.json:1:1: bad JSON: it is empty/],
    [["a.liquid", "--data", "fenced.json"], /^doku: fenced\.json:1:1: bad JSON: a Markdown code fence/],
    [["a.typo", "--var", "a=1"], /^doku: a\.typo:2:\d: .*nope/],
    [["a.termfx", "--var", "a=1"], /^doku: a\.termfx:2:\d: .*nope/],
    [["a.liquid", "--var", "a=1"], /^doku: a\.liquid:2:\d/],
    [["inner/b.liquid", "--var", "a=1"], /^doku: inner\/b\.liquid:1:\d.*outside the template's folder/],
    [["bad.json", "--var", "a=1"], /need --template/],
  ]) {
    const { stdout, stderr, status } = space.print(args);
    assert.match(stderr, message);
    assert.deepEqual([stdout, status], ["", 1]);
  }
});

test("a termfx document plays out live", async (t) => {
  const space = workspace(t, { a: "one<<sleep(1)>> two<<sleep(600000)>> three" });
  const terminal = space.view(["--template", "termfx", "a"]);
  await terminal.until(/█ one two +█/);
  terminal.pty.write("q");
  assert.equal((await terminal.ended()).exitCode, 0);
});

test("--watch follows the data and the includes, and outlives a bad save", async (t) => {
  const space = workspace(t, { ...DATA, "a.doky.liquid": "{% include 'part' %}", "part.liquid": "Hi {{ user.name }}" });
  const terminal = space.view(["a.doky.liquid", "--data", "data.json", "--watch"], { columns: 90 });
  await terminal.until("Hi Ada");
  space.write("data.json", "{ oops");
  await terminal.until(/Hi Ada[^]*data\.json:1:3: bad JSON/);
  space.write("data.json", '{"user": {"name": "Bo"}}');
  await terminal.until("Hi Bo");
  space.write("part.liquid", "Bye {{ user.name }}");
  await terminal.until("Bye Bo");
  assert.doesNotMatch(terminal.screen(), /bad JSON/);
  space.write("part.liquid", "{% include 'later' %}");
  await terminal.until('no file "later"');
  space.write("later.liquid", "Made");
  await terminal.until("Made");
});

test("a template of data has the format of its inner name", (t) => {
  const space = workspace(t, { "a.csv.liquid": "name,n\n{{ x }},10\nb,2\n", "a.jsonl.liquid": '{"level":30,"msg":"{{ x }}"}\n' });
  const print = (...args) => space.print(["--var", "x=a", ...args]).stdout;
  assert.equal(print("a.csv.liquid"), "name,n\na,10\nb,2\n");
  assert.equal(print("--pretty", "--where", "n>5", "a.csv.liquid"), "name   n\na     10\n");
  assert.equal(print("--pretty", "a.jsonl.liquid"), "INFO  a\n");
});
