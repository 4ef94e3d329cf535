// The default look, and the choice of a theme.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { cellOf, numbered, workspace } = require("./support/index.js");

const FILES = {
  "a.md": "# Title\n\nSome `inline` text.\n\n```js\n// remark\n\nconst n = 1;\n```\n",
  "a.json": '{"key":[1,2]}\n',
  "a.js": numbered(50, "//"),
  "a.txt": "plain\n",
  "a.doky": "plain\n",
};
const QUESTION = "\x1b]11;?";
const answer = (rgb) => `\x1b]11;rgb:${rgb}\x1b\\`;
const auto = (env) => ({ env: { DOKU_THEME: "", COLORTERM: "truecolor", ...env } });
const titleColor = (terminal) => cellOf(terminal, "Title").getFgColor();
const [DARK_TITLE, LIGHT_TITLE, MIDDLE_TITLE] = [0xcfa3fa, 0x8133c9, 0xa45dd7];
const skip = process.platform === "win32";

test("Markdown has a thin frame that fills the screen, and its lines count from 1", async (t) => {
  const terminal = workspace(t, FILES).view(["a.md"], { rows: 20, ...auto() });
  await terminal.until("100% ↔ lines 1-9/9");
  const rows = terminal.rows();
  assert.match(rows[0], /^╭─ a\.md ─+╮$/);
  assert.match(rows[17], /^│ +│$/);
  assert.match(rows[18], /^╰─ q quit {2}h help .*─╯$/);
});

test("the frame's keys and commands work on a thin frame", async (t) => {
  const terminal = workspace(t, FILES).view(["--width", "40", "a.js"], auto());
  await terminal.until(/^ {10}│ \/\/ 1 [^]*0% ↔ lines 1-9\/50/m);
  await terminal.type("l", /^│ \/\/ 1 /m);
  await terminal.type("r", "Border: red");
  assert.equal(terminal.line(1).getCell(0).getFgColor(), 1);
  await terminal.type("c", /^│ {10,}\/\/ 1 /m);
  await terminal.type(":switch block\r", /^░ /m);
  await terminal.type("G", "100% ↔ lines 43-50/50");
});

test("JSON has the full width; doky and plain text keep doku.js's frame", async (t) => {
  const space = workspace(t, FILES);
  await space.view(["a.json"], auto()).until(/^\{\n {2}"key"[^]*rows 1-6\/6/);
  for (const name of ["a.txt", "a.doky"]) {
    await space.view(["--theme", "light", name], auto()).until(/^█ plain +█$[^]*↔ \[0-1\]\/1/m);
  }
  await space.view(["--theme", "classic", "a.md"], auto()).until(/^█ Title +█$/m);
});

test("a text log's position counts records, not the lines of their stack traces", async (t) => {
  const log = "2026-03-14 09:00:00 ERROR bad\n    at one\n    at two\n".repeat(3000);
  const terminal = workspace(t, { "a.log": log }).view(["a.log"], { rows: 10, ...auto() });
  await terminal.until("records 1-3/3000");
  await terminal.type("j", "records 1-4/3000");
  await terminal.type("G", "records 2998-3000/3000");
});

test("a late answer recolours the screen, shades code, and is no key", { skip }, async (t) => {
  const terminal = workspace(t, FILES).view(["a.md"], { rows: 20, ...auto() });
  await terminal.until(() => terminal.screen().includes("const n") && terminal.output.includes(QUESTION));
  assert.equal(titleColor(terminal), MIDDLE_TITLE);
  assert.ok(cellOf(terminal, "const").isBgDefault());
  const before = terminal.screen();
  await terminal.type(answer("ffff/ffff/ffff"), () => titleColor(terminal) === LIGHT_TITLE);
  assert.equal(terminal.screen(), before);
  const blank = terminal.rows().findIndex((row) => row.includes("remark")) + 1;
  assert.deepEqual(
    [1, 2, 57, 58].map((column) => terminal.line(blank).getCell(column).isBgRGB()),
    [false, true, true, false],
  );
});

test("COLORFGBG or a name decides without a question", async (t) => {
  const space = workspace(t, FILES);
  for (const [args, env, color] of [
    [[], { COLORFGBG: "15;0" }, DARK_TITLE],
    [[], { COLORFGBG: "0;default;15" }, LIGHT_TITLE],
    [[], { DOKU_THEME: "light" }, LIGHT_TITLE],
    [["--theme", "dark"], { DOKU_THEME: "light", COLORFGBG: "0;15" }, DARK_TITLE],
    [["--theme", "dark"], { COLORTERM: "" }, 183],
    [["--theme", "light"], { COLORTERM: "", TERM: "xterm" }, 5],
  ]) {
    const terminal = space.view([...args, "a.md"], auto(env));
    await terminal.until("↔");
    assert.equal(titleColor(terminal), color);
    assert.ok(!terminal.output.includes(QUESTION));
  }
});

test("a slow answer does not reach the shell after a quick q", { skip }, async (t) => {
  const script = 'doku a.md; echo back; read -r line; echo "got <$line>"';
  const terminal = workspace(t, FILES).shell(script, { isEmulated: false, ...auto({ SSH_TTY: "/dev/pts/0" }) });
  await terminal.until(() => terminal.output.includes(QUESTION));
  terminal.pty.write("q");
  await terminal.type(`${answer("0/0/0")}\x1b[?62c`, () => terminal.output.includes("back"));
  await terminal.type("x\r", () => terminal.output.includes("got <x>"));
});

test("behind a program that still runs, the question waits for a key", { skip }, async (t) => {
  const terminal = workspace(t, FILES).shell("(cat a.md; exec sleep 600) | doku --format markdown", auto());
  await terminal.until("inline");
  assert.ok(!terminal.output.includes(QUESTION));
  await terminal.type("k", () => terminal.output.includes(QUESTION));
  await terminal.type(answer("0/0/0"), () => titleColor(terminal) === DARK_TITLE);
  await terminal.type("\x03", () => terminal.exit);
});

test("behind a program that has ended, the question needs no key", { skip }, async (t) => {
  const terminal = workspace(t, FILES).shell("cat a.md | doku --format markdown", auto());
  await terminal.until(() => terminal.output.includes(QUESTION));
});

test("a pipe keeps the basic colours unless a theme is named", (t) => {
  const space = workspace(t, FILES);
  const env = { DOKU_THEME: "dark", COLORFGBG: "15;0", COLORTERM: "truecolor" };
  const print = (...args) => space.print(["--color", "always", "--width", "20", ...args, "a.md"], { env }).stdout;
  assert.ok(print().startsWith("\x1b[1;35mTitle\x1b[0m\n\x1b[2m━"));
  assert.ok(print().includes("Some \x1b[31minline\x1b[0m"));
  assert.equal(print("--theme", "classic"), print());
  const dark = print("--theme", "dark").split("\n");
  assert.ok(dark[0].startsWith("\x1b[1;38;2;207;163;250mTitle"));
  const shaded = dark.filter((line) => line.includes("48;2;") && !line.includes("inline"));
  // eslint-disable-next-line no-control-regex
  const widths = shaded.map((line) => line.replace(/\x1b\[[\d;]*m/g, "").length);
  assert.deepEqual(widths, [20, 20, 20, 20, 20]);
});

test("each render has its own theme, and an unknown one is refused", (t) => {
  const Doku = require("../index.js");
  const render = (theme) => Doku.render("# a", { format: "markdown", color: true, theme });
  const usual = render();
  assert.equal(new Set([usual, render("dark"), render("light")]).size, 3);
  assert.equal(render(), usual);
  assert.throws(() => render("neon"), /theme must be .*"neon"/);
  const space = workspace(t, FILES);
  const dracula = space.print(["--color", "always", "--theme", "dracula", "a.json"], { env: { TERM: "xterm" } });
  assert.ok(dracula.stdout.includes("\x1b[38;5;"));
  assert.equal(space.print(["--theme", "neon", "a.md"]).status, 2);
  assert.match(space.print(["--list-themes"]).stdout, /^auto\ndark\nlight\nclassic\n[^]*^Dracula$/m);
});
