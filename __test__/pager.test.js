// The command where less would stand: behind git and man, with less's flags and its variable.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const Doku = require("..");
const { cellOf, numbered, workspace } = require("./support");
const { assertRestored, awaiting, reporting } = require("./support/shell.js");

const LINES = { lines: numbered(99) };
const ADDRESS = `https://example.com/${"abcdefghij".repeat(12)}`;
const isViewing = (terminal) => terminal.emulator.buffer.active.type === "alternate";
const statusRow = (terminal) => terminal.rows().at(-1);

/** The screen's lines as selecting them gives them. */
function selectable(terminal) {
  const rows = terminal.rows().map((text, row) => (terminal.line(row).isWrapped ? text : `\n${text}`));
  return rows.join("").trim().split("\n");
}

test("standard input has the whole width and all rows but one, unless it is doky or asks for the frame", async (t) => {
  const space = workspace(t, { wide: `${"x".repeat(150)}\n${numbered(99)}` });
  const terminal = space.shell("cat wide | doku", { columns: 150 });
  await terminal.until(/\/100$/);
  assert.deepEqual(terminal.rows().slice(0, 11), ["x".repeat(150), ...numbered(10).trim().split("\n")]);
  assert.match(statusRow(terminal), /^stdin · h help, q quit +0% ↔ \[0-10\]\/100$/);
  for (const flags of ["--frame", "--format doky"]) await space.shell(`cat wide | doku ${flags}`).until("▀stdin▀");
});

test("a line that wraps at the edge is one line to the terminal, however it is scrolled", async (t) => {
  const space = workspace(t, { a: `${numbered(12)}${ADDRESS}\n${"y".repeat(60)}\n${numbered(30, "more")}` });
  const terminal = space.shell("doku <a");
  await terminal.until("/46");
  const lines = fs.readFileSync(space.at("a"), "utf8").split("\n");
  const rows = lines.flatMap((line) => line.match(/.{1,60}/g)?.map((row, index) => (index ? row : `\n${row}`)));
  const tops = [1, 2, 3, 4, 5, 12, 13, 14, 15, 14, 13, 12, 5, 4, 3, 2, 1];
  for (const [step, top] of tops.entries()) {
    const by = top - (tops[step - 1] ?? 0);
    await terminal.type((by > 0 ? "j" : "k").repeat(Math.abs(by)), `[${top}-`);
    const expected = rows.slice(top, top + 11).join("");
    assert.deepEqual(selectable(terminal).slice(0, -1), expected.trim().split("\n"));
  }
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

test("+Ng opens at a line, as in less", async (t) => {
  await workspace(t, LINES).shell("cat lines | doku +50g").until(/^line 50\n/);
});

test("less's flags combine, and the idle ones are taken", (t) => {
  const space = workspace(t, { a: "a\tb c d\n" });
  assert.equal(space.print(["-FRXiKMmnsr", "-x", "2", "--width", "4", "-S", "a"]).stdout, "a b c d\n");
  const env = { DOKU: "-SXiFfN --mouse --watch --frame" };
  const names = "chop-long-lines keep-screen ignore-case quit-if-one-screen follow line-numbers mouse watch frame";
  const undone = names.split(" ").map((name) => `--no-${name}`);
  assert.equal(space.print(["-x2", "--width", "4", ...undone, "a"], { env }).stdout, "a b\nc d\n");
});

test("-X leaves the last screen's text, and the prompt comes under it", async (t) => {
  const space = workspace(t, { a: `${numbered(40)}${ADDRESS}\n` });
  const terminal = space.shell("cat a | doku -X; echo done; read");
  await terminal.until("/43");
  await terminal.type("G", "100%");
  await terminal.type("q", "done");
  assert.ok(!isViewing(terminal));
  assert.deepEqual(selectable(terminal), [...numbered(40).split("\n").slice(33, 40), ADDRESS, "done"]);
});

test("-F shows a slow stream's lines as they come, and becomes the viewer if they overflow", async (t) => {
  const space = workspace(t, LINES);
  const short = space.shell(`(echo first; ${awaiting("go")}; echo second) | doku -F`);
  const long = space.shell(`(echo first; ${awaiting("go")}; cat lines) | doku -FX; echo done; read`, { rows: 14 });
  for (const terminal of [short, long]) await terminal.until("first");
  assert.ok(!isViewing(long));
  space.write("go", "");
  await short.ended();
  assert.equal(short.output, "first\r\nsecond\r\n");
  await long.until(/^first\nline 1\n[^]*\/100/);
  await long.type("q", "done");
  assert.equal(long.output.slice(long.output.lastIndexOf("\x1b[?1049l")).includes("first"), false);
  assert.match(long.screen(), /line 12\ndone/);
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

test("a printed filter finds a tab in every chunk", (t) => {
  const text = numbered(30_000).replaceAll("\n", "\tx\n");
  const space = workspace(t, { tabbed: text });
  assert.equal(space.print([String.raw`+&\tx`, "tabbed"]).stdout, text);
  assert.equal(space.print([String.raw`+&\tx`], { input: text }).stdout, text);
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

test("v runs the editor at the top line with no shell, and reloads", async (t) => {
  const name = "$(touch run) a.log";
  const editor = 'printf "%s\\n" "$@" >args; echo editing; read word; sed "s/^line/$word/" "$3" >new; cat new >"$3"';
  const space = workspace(t, { [name]: numbered(99), editor });
  const env = { NAME: name, VISUAL: "sh editor '$HOME'", EDITOR: "false" };
  const terminal = space.shell(reporting('doku "$NAME" </dev/null'), { env });
  await terminal.until("/99");
  await terminal.type("40gv", /^earlier\nediting/);
  await terminal.type("edited\r", /▀█\n█ edited 40 /);
  assert.equal(fs.readFileSync(space.at("args"), "utf8"), `$HOME\n+40\n${space.at(name)}\n`);
  assert.ok(!fs.existsSync(space.at("run")));
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
});

test("the editor has the terminal for all three streams, and Ctrl+C in it spares the viewer", async (t) => {
  const editor = "[ -t 0 ] && [ -t 1 ] && [ -t 2 ] && echo editing; read word";
  const terminal = workspace(t, { ...LINES, editor }).view(["lines"], { env: { VISUAL: "sh editor" } });
  await terminal.until("/99");
  await terminal.type("v", "editing");
  await terminal.type("\x03", "sh ended with signal");
  await terminal.type("j", "[1-");
});

test("R reads a file that was replaced, at the same line, and leaves a pipe as it is", async (t) => {
  const space = workspace(t, { ...LINES, next: numbered(99, "next") });
  const [file, piped] = [space.view(["--keys", "less", "+40", "lines"]), space.shell("cat lines | LESS= doku +40")];
  for (const terminal of [file, piped]) await terminal.until("[39-");
  fs.renameSync(space.at("next"), space.at("lines"));
  await file.type("R", /▀█\n█ next 40 /);
  await piped.type("Rj", /^line 41\n/);
});

test("v says why it cannot edit", async (t) => {
  const space = workspace(t, LINES);
  for (const [script, message] of [
    ["cat lines | doku", "Only a file can be edited"],
    ["VISUAL= EDITOR=./gone doku lines", "./gone: no such file"],
  ]) {
    const terminal = space.shell(script);
    await terminal.until("/99");
    await terminal.type("v", message);
  }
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

test(":copy sends the visible lines by OSC 52", async (t) => {
  const terminal = workspace(t, { "a.log": `\x1b[31mcrème\x1b[m\n${ADDRESS}\n` }).view(["-N", "a.log"]);
  await terminal.until("crème");
  await terminal.type(":copy\r", "Copied 2 lines");
  assert.ok(terminal.output.includes(`\x1b]52;c;${Buffer.from(`crème\n${ADDRESS}\n`).toString("base64")}\x07`));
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

test("--mouse asks for reports of the wheel, and only while the viewer is open", async (t) => {
  const terminal = workspace(t, LINES).shell(reporting("doku --mouse lines"));
  await terminal.until("/99");
  assert.equal(terminal.emulator.modes.mouseTrackingMode, "vt200");
  await terminal.type("\x1b[<65;1;1M", "[3-");
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
  assert.equal(terminal.emulator.modes.mouseTrackingMode, "none");
});

test("the API takes the viewer's new options", async (t) => {
  const options = { format: "text", frame: false, pin: 1, filter: "9", mouse: true, keepScreen: true };
  const program = `new (require("doku.js"))(${JSON.stringify(LINES.lines)}, "h", true, ${JSON.stringify(options)})
    .subToEvent("doku-end", () => console.log("ended"));`;
  const terminal = workspace(t, { "main.js": program }).open([process.execPath, "main.js"], { rows: 20 });
  await terminal.until(/^line 1\nline 9\n/);
  assert.equal(terminal.emulator.modes.mouseTrackingMode, "vt200");
  await terminal.type("q", /line 19\n[^]*line 9\d\nended/);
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

test("-F warns of JSON that a slow pipe cuts off, as --print does", async (t) => {
  for (const flag of ["--print", "-F"]) {
    const space = workspace(t, { start: '{\n"first": 1,\n"second": 2,\n', rest: '"third": [' });
    const terminal = space.shell(`(cat start; ${awaiting("go")}; cat rest) | doku --format json ${flag}`);
    await terminal.until("first");
    space.write("go", "");
    await terminal.ended();
    assert.match(terminal.output, /third[^]*stdin:4:\d+: invalid JSON: it is cut off/, flag);
  }
});
