// The command where less would stand: behind git and man, with less's flags and its variable.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const Doku = require("..");
const { cellOf, numbered, workspace } = require("./support");
const { awaiting } = require("./support/shell.js");

const LINES = { lines: numbered(99) };
const statusRow = (terminal) => terminal.rows().at(-1);

test("standard input has the whole width and all rows but one, unless it is doky or asks for the frame", async (t) => {
  const space = workspace(t, { wide: `${"x".repeat(150)}\n${numbered(99)}` });
  const terminal = space.shell("cat wide | doku", { columns: 150 });
  await terminal.until(/\/100$/);
  assert.deepEqual(terminal.rows().slice(0, 11), ["x".repeat(150), ...numbered(10).trim().split("\n")]);
  assert.match(statusRow(terminal), /^stdin · h help, q quit +0% ↔ \[0-10\]\/100$/);
  for (const flags of ["--frame", "--format doky"]) await space.shell(`cat wide | doku ${flags}`).until("▀stdin▀");
});

test("LESS gives standard input less's keys and options, and DOKU and flags outrank it", async (t) => {
  const space = workspace(t, { a: `a\tb ${"wide ".repeat(20)}\n${numbered(99)}` });
  const env = { LESS: "-SNx2 -j3 --use-color -Pm FX$" };
  const terminal = space.shell("cat a | doku", { env });
  await terminal.until(/^ {2}1 a b wide.*\n {2}2 line 1\n/);
  await terminal.type("f", "[11-");
  await space.shell("cat a | doku --no-line-numbers", { env: { ...env, DOKU: "--wrap word -x4" } }).until(/^a {3}b.*\nwide/);
  await space.view(["a"], { env }).until(/█ a {7}b.*\n█ wide/);
  assert.equal(space.print([], { env, input: "a\tb\n" }).stdout, "a\tb\n");
});

test("-F breaks no line, and with -S stays open on one that is too wide", async (t) => {
  const line = "word ".repeat(20).trim();
  const space = workspace(t, { wide: `${line}\n`, narrow: "word\n" });
  for (const [script, output] of [
    ["cat wide | doku -F", `${line}\r\n`],
    ["cat narrow | doku -FS", "word\r\n"],
  ]) {
    const terminal = space.shell(script);
    await terminal.ended();
    assert.equal(terminal.output, output);
  }
  await space.shell("cat wide | doku -FS").until("[0-1]/1");
});

test("git needs nothing but PAGER", async (t) => {
  const space = workspace(t, { "one.txt": numbered(30), "two.txt": numbered(30, "more") });
  const env = { PAGER: "doku", GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  const commit = "git -c user.name=A -c user.email=a@example.com commit -qm";
  space.pipe(["sh", "-c", `git init -q; git checkout -qb trunk; git add *.txt; ${commit} 'Add both'`], { env });
  const branch = space.shell("unset GIT_PAGER; git branch", { env });
  await branch.ended();
  assert.deepEqual([branch.screen().trim(), branch.output.includes("\x1b[?1049h")], ["* trunk", false]);
  const log = space.shell("unset GIT_PAGER; git log -p", { env });
  await log.until(/^stdin · \w{7} Add both/m);
  await log.type("]]j", /^stdin · two\.txt/m);
  await log.type("o", /^\w{7} Add both\n {2}one\.txt\n {2}two\.txt\n/);
});

test("filters come from the command line, for a file and a pipe, viewed and printed", async (t) => {
  const space = workspace(t, LINES);
  const flags = ["+&7", "+&!^line [2-9]", "--context", "1", "--pin", "1"];
  const expected = "line 1\nline 16\nline 17\nline 18\n";
  assert.equal(space.print([...flags, "lines"]).stdout, expected);
  assert.equal(space.print(flags, { input: LINES.lines }).stdout, expected);
  assert.equal(space.print(["-i", "+&LINE 99", "lines"]).stdout, "line 99\n");
  await space.view([...flags, "--no-frame", "lines"]).until(new RegExp(`^${expected}\n`));
  const options = { format: "text", filter: ["7", "!^line [2-9]"], context: 1, pin: 1, color: false };
  assert.equal(Doku.render(LINES.lines, options), expected);
  assert.equal(Doku.render("a\nb\n", { filter: "B", ignoreCase: true }), "b\n");
  assert.throws(() => Doku.render("a", { filter: [1] }), { name: "TypeError", message: /filter must be a string/ });
});

test("a filtered stream is printed as it comes", async (t) => {
  const terminal = workspace(t).shell(`(echo a; echo b; echo keep; ${awaiting("never")}) | doku '+&keep' --context 1 | cat`);
  await terminal.until(/^b\nkeep\n/);
});

test(":write saves a pipe's lines, and replaces the file on screen only when told to", async (t) => {
  const space = workspace(t, LINES);
  const piped = space.shell("cat lines | doku");
  await piped.until("/99");
  await piped.type("&e 9.\r:write a b;c\r", "Wrote 10 lines to a b;c");
  assert.equal(fs.readFileSync(space.at("a b;c"), "utf8"), LINES.lines.slice(LINES.lines.indexOf("line 90")));
  await piped.type(":write no/such\r", "no/such: no such file");
  const terminal = space.view(["+&e 99", "lines"]);
  await terminal.until("line 99");
  await terminal.type(":write lines\r", "Overwrite lines? y/n");
  assert.equal(fs.readFileSync(space.at("lines"), "utf8"), LINES.lines);
  await terminal.type("y", "Wrote 1 line to");
  assert.equal(fs.readFileSync(space.at("lines"), "utf8"), "line 99\n");
});

test("under LESSSECURE and in the API there is no editor, no :write and no history file", async (t) => {
  const space = workspace(t, { ...LINES, "main.js": 'require("doku.js").open("lines");' });
  const env = { DOKU_HISTORY: "history", EDITOR: "touch out" };
  for (const terminal of [
    space.view(["lines"], { env: { ...env, LESSSECURE: "1" } }),
    space.open([process.execPath, "main.js"], { env }),
  ]) {
    await terminal.until("/99");
    await terminal.type("/line\rv", "Unknown key: v");
    await terminal.type(":write out\r", "Unknown command: write");
  }
  assert.deepEqual([fs.existsSync(space.at("out")), fs.existsSync(space.at("history"))], [false, false]);
});

test("searches are kept between runs, in the state folder or where DOKU_HISTORY says", async (t) => {
  const space = workspace(t, LINES);
  const home = { HOME: space.at("home"), XDG_STATE_HOME: "" };
  const search = async (setup, keys, wanted) => {
    const terminal = space.shell(`${setup}; doku lines`, { env: home });
    await terminal.until("/99");
    await terminal.type(keys, wanted);
    terminal.pty.write("q");
    await terminal.ended();
  };
  await search("DOKU_HISTORY=", "/e 3\r", "1/11");
  assert.ok(!fs.existsSync(home.HOME));
  await search("unset DOKU_HISTORY", "/e 42\r&!é\r", "&!é");
  await search("unset DOKU_HISTORY", "/\x1b[A\x1b[A\r", "[41-");
  const file = space.at("home/.local/state/doku/history");
  assert.deepEqual([fs.readFileSync(file, "utf8"), fs.statSync(file).mode & 0o777], ["e 42\n!é\ne 42\n", 0o600]);
  await search('unset DOKU_HISTORY; XDG_STATE_HOME="$PWD/state"', "/e 5\r", "1/11");
  await search("DOKU_HISTORY=state/doku/history; export DOKU='--keys less'", "nn", "[49-");
});

test("doku's own colours are middle tones on a terminal, and the basic ones in a pipe", async (t) => {
  const script = "#!/usr/bin/env python3\ndef name(): pass\n";
  const space = workspace(t, { "a.py": script, "a.doky": "@{c.fg.blue}@name" });
  const terminal = space.shell("cat a.py | doku");
  await terminal.until("name");
  await terminal.until(() => cellOf(terminal, "name").getFgColor() === 33);
  assert.ok(space.print(["--color=always", "a.py"]).stdout.includes("\x1b[34mname"));
  const doky = space.view(["a.doky"]);
  await doky.until("name");
  assert.equal(cellOf(doky, "name").getFgColor(), 4);
});
