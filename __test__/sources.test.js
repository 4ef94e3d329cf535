// The viewer on input that arrives, grows, changes or fails.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { gzipSync } = require("node:zlib");
const { body, cellOf, numbered, workspace } = require("./support");

test("the terminal is left alone until the first byte, then text shows as it arrives", async (t) => {
  const space = workspace(t);
  const producer = 'printf "password: " >/dev/tty; read word </dev/tty; echo "got $word"; cat gate';
  const terminal = space.shell(`mkfifo gate; (${producer}) | doku`);
  await terminal.until("password:");
  await terminal.type("sesame\r", /^got sesame[^]*\/1…/);
  assert.match(terminal.output, /^password: sesame\r\n/);
  await fs.promises.writeFile(space.at("gate"), "later");
  await terminal.until(/^later[^]*\/1$/m);
});

test("a man page gets the whole width, and its overstrikes become styles", async (t) => {
  const terminal = workspace(t).shell(String.raw`printf 'X\bX _\by\n' | MAN_PN='ls(1)' doku`);
  await terminal.until(/^X y\n+ls\(1\) /);
  assert.ok(cellOf(terminal, "X").isBold() && cellOf(terminal, "y").isUnderline());
});

test("an endless stream is held back, stays responsive and ends at q", async (t) => {
  const terminal = workspace(t).shell('yes "$(printf %0127d 0)" | doku; echo "status ${PIPESTATUS[1]}"');
  await terminal.until(/^000/);
  await terminal.type("ddd", "[3-");
  // 256 MiB of these lines make just over six million rows.
  await terminal.until(/\/629\d{4}…/);
  await terminal.type("q", "status 0");
});

test("the end and a match are found past what a stream has delivered", async (t) => {
  const script = (keys) => `(yes "$(printf %0999d 0)" | head -n 300000; echo needle) | doku ${keys}`;
  const space = workspace(t);
  await space.shell(script("+G")).until(/needle[^]*\/5100001$/m);
  await space.shell(script("+/needle")).until(/^needle[^]*1\/1/m);
});

test("a search that is typed slowly does not wrap round before a stream's end", async (t) => {
  const terminal = workspace(t).shell(`(echo needle 1; yes "$(printf %0999d 0)" | head -n 300000; echo needle 2) | doku`);
  await terminal.until(/^needle 1\n0/);
  await terminal.type("j", "[1-");
  await terminal.type("/needle", /^\/needle/m);
  await terminal.until(() => terminal.line(terminal.rows().length - 1).getCell(0).getFgColor() === 1);
  await terminal.type("\r", /^needle 2/m);
});

test("Esc stops a search that would never end", async (t) => {
  const terminal = workspace(t).shell("yes | doku");
  await terminal.until(/^y/);
  await terminal.type("/never\r", "Searching");
  await terminal.type("d", "[1-");
  await terminal.type("\x1b", "Search stopped");
});

test("--follow stays at the end through growth, truncation and rotation", async (t) => {
  const space = workspace(t, { "a.log": numbered(50_000) });
  const terminal = space.view(["--follow", "a.log"]);
  await terminal.until("line 50000");
  fs.appendFileSync(space.at("a.log"), "grown\n");
  await terminal.until("grown");
  space.write("a.log", numbered(20, "cut"));
  await terminal.until("cut 20");
  fs.renameSync(space.at("a.log"), space.at("a.log.1"));
  space.write("a.log", numbered(30, "new"));
  await terminal.until("new 30");
  await terminal.type("a", () => !terminal.screen().includes("Following"));
  fs.appendFileSync(space.at("a.log"), "unseen\n");
  await terminal.type("f", "unseen");
});

test("a file that is decoded can be followed too", async (t) => {
  const space = workspace(t, { "a.log": Buffer.from("\ufeffone\n", "utf16le") });
  const terminal = space.view(["-f", "a.log"]);
  await terminal.until("one");
  for (const [text, rows] of [
    ["två\n", "one,två,"],
    ["tr", "one,två,tr"],
    ["e", "one,två,tre"],
  ]) {
    fs.appendFileSync(space.at("a.log"), Buffer.from(text, "utf16le"));
    await terminal.until(() => body(terminal).join() === rows);
  }
});

test("--watch reloads at the same place, also after a save by rename", async (t) => {
  const space = workspace(t, { a: numbered(99) });
  const terminal = space.view(["--watch", "+40", "a"]);
  await terminal.until("line 40");
  space.write("a.tmp", numbered(200, "saved"));
  fs.renameSync(space.at("a.tmp"), space.at("a"));
  await terminal.until(/▀\S*\n█ saved 40 [^]*\/200/);
});

test("a file that shrinks while open is read again", async (t) => {
  const space = workspace(t, { "a.log": numbered(500_000) });
  const terminal = space.view(["a.log"]);
  await terminal.until("/500000");
  space.write("a.log", numbered(3, "short"));
  await terminal.type("e", "short 3");
});

test("several files keep their places, and one that cannot be read is named", async (t) => {
  const terminal = workspace(t, { a: numbered(99, "a"), b: numbered(99, "b") }).view(["a", "gone", "b"], {
    columns: 80,
  });
  await terminal.until("gone: no such file");
  await terminal.type("10\r\t", /█ b 1 [^]*file 2 of 2/);
  await terminal.type("e\x1b[Z", /▀\S*\n█ a 11 /);
  await terminal.type("\t", "b 99");
  terminal.pty.write("q");
  assert.equal((await terminal.ended()).exitCode, 1);
});

test("a cut archive shows what it has, then the error", async (t) => {
  const packed = gzipSync(numbered(9000));
  const terminal = workspace(t, { "a.gz": packed.subarray(0, 5000) }).view(["a.gz"], { columns: 120 });
  await terminal.until(/█ line 1 [^]*a\.gz: the gzip data is truncated/);
});

test("a log written over in place sends nothing of its own to the terminal", async (t) => {
  const space = workspace(t, { "a.log": numbered(20_000) });
  const terminal = space.view(["-N", "a.log"]);
  await terminal.until("/20000");
  fs.writeFileSync(space.at("a.log"), numbered(20_000, "\x1b]0;x\x07a longer line"), { flag: "r+" });
  await terminal.type(":line 9000\r", "9000 a longer line 9000");
  await terminal.type("e", "20000 a longer line 20000");
  assert.ok(!terminal.output.includes("\x1b]0;"));
});

test("a filter and a backward search read on past what a stream has delivered", async (t) => {
  const script = '(echo first; yes "$(printf %0999d 0)" | head -n 275000; echo needle) | doku';
  for (const [keys, wanted] of [
    ["&needle\r", /^needle[^]*\/0$/m],
    ["?needle\r", /^needle[^]*^1\/1 /m],
  ]) {
    const terminal = workspace(t).shell(script);
    await terminal.until("first");
    await terminal.type(keys, wanted);
  }
});

test("a followed FIFO goes on with its next writer, and a pipe says that it has ended", async (t) => {
  const space = workspace(t);
  space.pipe(["mkfifo", "fifo"]);
  const terminal = space.view(["-f", "fifo"]);
  for (const text of ["first writer", "second writer"]) {
    await fs.promises.writeFile(space.at("fifo"), `${text}\n`);
    await terminal.until(text);
  }
  assert.deepEqual(body(terminal), ["first writer", "second writer", ""]);
  await space.shell("doku -f <(echo once)").until("Input has ended");
});

test("a host that changes its folder goes on following the same file", async (t) => {
  const program = `require("doku.js").open("a.log", { follow: true }); process.chdir("other"); require("fs").writeFileSync("../a.log", "moved\\n");`;
  const space = workspace(t, { "host.js": program, "a.log": "", "other/a.log": "another file\n" });
  const terminal = space.open([process.execPath, "host.js"]);
  await terminal.until("moved");
  fs.renameSync(space.at("a.log"), space.at("a.log.1"));
  space.write("a.log", "rotated\n");
  await terminal.until("rotated");
  assert.ok(!terminal.output.includes("another"));
});

test("data from standard input serves every template, and every fill", async (t) => {
  const space = workspace(t, { "a.txt.liquid": "one {{ x }}", "b.txt.liquid": "two {{ x }}" });
  const both = space.print(["a.txt.liquid", "b.txt.liquid", "--data", "-"], { input: '{"x": 7}' });
  assert.equal(both.stdout, "one 7\ntwo 7\n");
  const terminal = space.shell(`echo '{"x": 7}' | doku --watch a.txt.liquid --data -`);
  await terminal.until("one 7");
  space.write("a.txt.liquid", "again {{ x }}");
  await terminal.until("again 7");
});

test("input that cannot be kept is an error, also after the viewer", async (t) => {
  const terminal = workspace(t).shell('seq 2000000 | TMPDIR=/nowhere doku; echo "status $?"', { columns: 120 });
  await terminal.until("cannot write a temporary file in /nowhere");
  await terminal.type("q", /^doku: stdin: cannot write a temporary file in \/nowhere: no such file or directory\nstatus 1/m);
});
