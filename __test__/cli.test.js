// The command where its output is a pipe.
"use strict";
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { test } = require("node:test");
const { gzipSync } = require("node:zlib");
const { DOKU } = require("../scripts/terminal.js");
const { numbered, workspace } = require("./support");

const RED = "@{c.fg.red}@red@{c.reset}@\n";
const outcome = ({ stdout, stderr, status }) => [stdout, stderr, status];

test("--help and --version", (t) => {
  const space = workspace(t);
  assert.match(space.print(["--help"]).stdout, /Usage: doku \[OPTIONS\] \[FILE\]/);
  assert.equal(space.print(["--version"]).stdout, `doku ${require("../package.json").version}\n`);
});

test("a bad flag exits 2 and says what is wrong, also in DOKU", (t) => {
  const space = workspace(t, { a: "abcd" });
  assert.match(space.print(["--wrap", "up", "a"]).stderr, /possible values: word, char, none/);
  const { stderr, status } = space.print(["a"], { env: { DOKU: "--width 0" } });
  assert.deepEqual([/DOKU variable adds: --width 0/.test(stderr), status], [true, 2]);
  assert.equal(space.print(["a"], { env: { DOKU: "--width 2" } }).stdout, "ab\ncd\n");
  assert.equal(space.print(["a", "--width", "3"], { env: { DOKU: "--width 2" } }).stdout, "abc\nd\n");
});

test("the last of a switch and its --no- form holds, so the command line undoes DOKU", (t) => {
  const space = workspace(t, { a: "a ==> b\n" });
  const env = { DOKU: "--patterns -N --check" };
  assert.equal(space.print(["a", "--no-patterns", "--no-line-numbers", "--no-check"], { env }).stdout, "a ==> b\n");
  assert.equal(space.print(["a", "--patterns"], { env: { DOKU: "--no-patterns" } }).stdout, "a ⇒ b\n");
});

test("colour follows --color, FORCE_COLOR and NO_COLOR", async (t) => {
  const space = workspace(t, { a: RED });
  const [plain, red] = ["red\n", "\x1b[31mred\x1b[0m\n"];
  assert.equal(space.print(["a"]).stdout, plain);
  assert.equal(space.print(["a"], { env: { FORCE_COLOR: "1" } }).stdout, red);
  assert.equal(space.print(["a", "--color", "never"], { env: { FORCE_COLOR: "1" } }).stdout, plain);
  assert.equal(space.print(["a", "--color=always"], { env: { NO_COLOR: "1" } }).stdout, red);
  for (const [env, expected] of [
    [{}, red],
    [{ NO_COLOR: "1" }, plain],
  ]) {
    const terminal = space.view(["--print", "a"], { env });
    await terminal.ended();
    assert.equal(terminal.output, expected.replace("\n", "\r\n"));
  }
});

test("the name chooses the format, and --format outranks it", (t) => {
  const text = "@{shrug, x}@*a*\tb\n";
  const space = workspace(t, Object.fromEntries(["a.txt", "a.log", "a.md", "a.js"].map((name) => [name, text])));
  const raw = text;
  assert.equal(space.print(["a.txt"]).stdout, "¯\\_(ツ)_/¯*a*    b\n");
  assert.equal(space.print(["a.log", "a.js", "-"], { input: text }).stdout, raw.repeat(3));
  assert.equal(space.print(["a.txt", "--format", "text"]).stdout, raw);
  assert.match(space.print(["a.md"]).stdout, /^@\{shrug, x\}@a +b\n$/);
});

test("an unreadable file is named and the rest are printed", (t) => {
  const space = workspace(t, { a: "one", "folder/b": "two" });
  assert.deepEqual(outcome(space.print(["a", "gone\x1b[2J", "folder", "folder/b"])), [
    "one\ntwo\n",
    "doku: gone^[[2J: no such file or directory\ndoku: folder: is a directory\n",
    1,
  ]);
});

test("archives are known by content, and a cut one gives what it has", (t) => {
  const lines = numbered(200_000);
  const space = workspace(t, { lines, "inner.md.gz": gzipSync("*a*") });
  assert.equal(space.print(["inner.md.gz"]).stdout, "a\n");
  for (const packer of ["gzip", "zstd", "xz", "bzip2"]) {
    if (space.pipe([packer, "--help"]).error) {
      t.diagnostic(`${packer} is not installed`);
      continue;
    }
    space.pipe(["sh", "-c", `${packer} -1 <lines >one; cat one one >two; head -c $(($(wc -c <one) / 2)) one >cut`]);
    assert.ok(space.print(["two"]).stdout === lines + lines, packer);
    const { stdout, stderr, status } = space.print(["cut"]);
    assert.ok(stdout.length > 100_000 && lines.startsWith(stdout.trimEnd()), packer);
    assert.match(stderr, new RegExp(`^doku: cut: the ${packer} data is truncated`));
    assert.equal(status, 1);
  }
});

test("a doky file renders alike however it was saved", (t) => {
  const clean = "@{begin-table}@\n| crème | fraîche |\n|---|---|\n| déjà | là |\n@{end-table}@\n";
  const utf16 = Buffer.from(clean.replaceAll("\n", "\r\n"), "utf16le");
  const saved = {
    bom: `\ufeff${clean}`,
    cr: clean.replaceAll("\n", "\r"),
    latin1: Buffer.from(clean, "latin1"),
    le: utf16,
    be: Buffer.from(utf16).swap16(),
    leBom: Buffer.concat([Buffer.from([0xff, 0xfe]), utf16]),
    packedCr: gzipSync(Buffer.from(clean.replaceAll("\n", "\r"), "utf16le")),
  };
  const space = workspace(t, { clean, ...saved });
  const expected = space.print(["clean"]).stdout;
  assert.match(expected, /║ déjà +║ là/);
  for (const [name, bytes] of Object.entries(saved)) {
    assert.equal(space.print([name]).stdout, expected, name);
    assert.equal(space.print(["--format", "doky"], { input: bytes }).stdout, expected, `${name} piped`);
  }
  assert.equal(space.print(["latin1"]).stderr, "doku: latin1: guessed the encoding windows-1252; use --encoding to change it\n");
  assert.equal(space.print(["--encoding", "utf-16"], { input: Buffer.from([0xfe, 0xff, 0, 0x61]) }).stdout, "a\n");
  assert.match(space.print(["latin1", "--encoding", "koi8-r"]).stdout, /crХme/);
});

test("a binary file is announced and shown safely", (t) => {
  const space = workspace(t, { a: Buffer.from("\0\0\x01\x1b[2J\r@{shrug}@\xff", "latin1") });
  const { stdout, stderr } = space.print(["a"]);
  assert.equal(stdout, "^@^@^A^[[2J^M@{shrug}@\ufffd\n");
  assert.match(stderr, /a: binary file/);
});

test("FIFOs and files of size 0 are read", { skip: process.platform !== "linux" }, (t) => {
  const space = workspace(t);
  const script = "mkfifo f; echo one >f & doku f <(echo two) /proc/sys/kernel/ostype";
  assert.equal(space.pipe(["bash", "-c", script]).stdout, "one\ntwo\nLinux\n");
});

test("a closed pipe ends it quietly", (t) => {
  const space = workspace(t, { "big.log": numbered(500_000) });
  const script = 'doku big.log | head -1; echo "${PIPESTATUS[0]}"; yes | doku | head -1';
  assert.deepEqual(outcome(space.pipe(["bash", "-c", script])), ["line 1\n0\ny\n", "", 0]);
});

test("Markdown is printed as it streams", async () => {
  const child = spawn(DOKU[0], [...DOKU.slice(1), "--format", "markdown", "--color", "never"]);
  child.stdin.write("- one\n\ntwo\n");
  assert.equal(String(await once(child.stdout, "data")), "• one\n");
  child.stdin.write("more\n\nmid-li");
  assert.equal(String(await once(child.stdout, "data")), "\ntwo more\n");
  child.stdin.end("ne");
  assert.equal(String(await once(child.stdout, "data")), "\nmid-line\n");
});

test("--check reports as file:line:column and exits 1", (t) => {
  const space = workspace(t, { "bad.doky": "ok\n  @{c.fg.gren}@\n```\n", "good.doky": RED });
  assert.deepEqual(outcome(space.print(["--check", "good.doky"])), ["", "", 0]);
  assert.deepEqual(outcome(space.print(["--check", "bad.doky", "good.doky"])), [
    'bad.doky:2:5: unknown command "c.fg.gren"; did you mean "c.fg.green"?\n' +
      "bad.doky:3:1: unclosed code block: no closing ```\n",
    "",
    1,
  ]);
});

test("a plain file stays plain, however it arrives, and --check still reads it as doky", (t) => {
  const [plain, marked] = ["tip@{1}@{2}\tx\n", `${numbered(20_000)}@{shrug}@\tx\n`];
  const space = workspace(t, { "a.txt": plain, "a.gz": gzipSync(plain), b: marked, "b.gz": gzipSync(marked) });
  assert.equal(space.print(["a.txt", "a.gz"]).stdout, plain + plain);
  for (const name of ["b", "b.gz"]) assert.ok(space.print([name]).stdout.endsWith("\n¯\\_(ツ)_/¯    x\n"), name);
  assert.match(space.print(["--check", "a.txt"]).stdout, /^a\.txt:1:6: unknown command "1"/);
  const patterns = space.print(["--patterns", "--width", "12"], { input: "a ==> b\n===============" });
  assert.equal(patterns.stdout, "a ⇒ b\n════════════\n");
});

test("code and diffs hide nothing", (t) => {
  const code = "launch()\r# remark\r\nred='\x1b[31m' \u202e\n";
  const diff = `diff --git a/a b/a\n\x1b[32m+launch()\r# remark\x1b[m\r\n`;
  const space = workspace(t, { "a.sh": code, "a.diff": diff });
  assert.equal(space.print(["a.sh"]).stdout, "launch()^M# remark\nred='^[[31m' <U+202E>\n");
  const named = "diff --git a/a b/a\n+launch()^M# remark\n";
  assert.equal(space.print(["a.diff", "-"], { input: diff }).stdout, named + named);
  assert.ok(space.print(["--color", "always"], { input: diff }).stdout.includes("\x1b[32m+launch()"));
});

test("a pipe gets tabs and form feeds as they are, unless columns are asked for", (t) => {
  const space = workspace(t, { Makefile: "a:\n\tb\f\n" });
  assert.equal(space.print(["Makefile", "-"], { input: "a\tb\n" }).stdout, "a:\n\tb\f\na\tb\n");
  for (const [args, expected] of [
    [["--tabs", "4"], "a   b\n"],
    [["--width", "40"], "a       b\n"],
    [["-N"], "     1 a       b\n"],
  ]) {
    assert.equal(space.print(args, { input: "a\tb\n" }).stdout, expected);
  }
});
