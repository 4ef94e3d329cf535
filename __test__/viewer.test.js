// The command in a terminal: what is on screen, and what reaches the terminal.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { body, cellOf, numbered, workspace } = require("./support");

test("the frame, the status row and the hints", async (t) => {
  const terminal = workspace(t, { "a.doky": "界 e\u0301! @{shrug}@\nb" }).view(["a.doky"], { columns: 26, rows: 7 });
  await terminal.until("quit");
  assert.deepEqual(terminal.rows(), [
    "█▀▀▀▀▀▀▀▀▀a.doky▀▀▀▀▀▀▀▀▀█",
    "█ 界 e\u0301! ¯\\_(ツ)_/¯       █",
    "█ b                      █",
    "█▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄█",
    "            100% ↔ [0-1]/1",
    "",
    "q quit  h help  / search",
  ]);
  terminal.pty.write("q");
  assert.equal((await terminal.ended()).exitCode, 0);
});

test("with no file it says so and exits 1", async (t) => {
  const terminal = workspace(t).view([]);
  assert.equal((await terminal.ended()).exitCode, 1);
  assert.match(terminal.output, /^doku: no file given/);
});

test("any size is survived and recovered from", async (t) => {
  const terminal = workspace(t, { a: numbered(99) }).view(["a"]);
  await terminal.until("line 1");
  await terminal.type("30\r", "[30-");
  const before = terminal.screen();
  for (const [columns, rows] of [
    [1, 1],
    [5, 5],
    [200, 2],
    [3, 50],
  ]) {
    const written = terminal.output.length;
    terminal.resize(columns, rows);
    await terminal.until(() => terminal.output.includes("\x1b[2J", written));
  }
  terminal.resize(60, 12);
  await terminal.until(() => terminal.screen() === before);
});

test("keys that arrive together are each handled", async (t) => {
  const terminal = workspace(t, { a: numbered(5000) }).view(["a"]);
  await terminal.until("line 1");
  await terminal.type(`${"d".repeat(3000)}\x1b[A\x1b[6~`, "[3019-");
  assert.equal(body(terminal)[0], "line 3020");
});

test("scrolling moves the rows that are there and writes only the new one", async (t) => {
  const terminal = workspace(t, { a: numbered(99) }).view(["a"], { columns: 120, rows: 40 });
  await terminal.until("/99");
  for (const [key, first, added] of [
    ["d", 1, "line 37"],
    ["a", 0, "line 1"],
  ]) {
    const written = terminal.output.length;
    await terminal.type(key, `[${first}-`);
    const output = terminal.output.slice(written);
    assert.deepEqual(output.match(/line \d+/g), [added]);
    assert.ok(Buffer.byteLength(output) <= 600);
    assert.deepEqual(
      body(terminal),
      numbered(99)
        .split("\n")
        .slice(first, first + 36),
    );
  }
});

test("colours and links pass, and stop at the frame", async (t) => {
  const text = "\x1b[38:2::9:8:7mA\x1b[4:3;58;5;9mB\x1b[m\n\x1b[41m-old\x1b[0K\x1b[0m\n\x1b]8;;http://a/\x1b\\link";
  const terminal = workspace(t, { "a.log": text }).view(["a.log"]);
  await terminal.until("link");
  assert.equal(cellOf(terminal, "A").getFgColor(), 0x090807);
  assert.deepEqual(
    [Boolean(cellOf(terminal, "B").isUnderline()), Boolean(cellOf(terminal, "B").isBlink())],
    [true, false],
  );
  assert.deepEqual(
    [57, 58, 59].map((column) => terminal.line(2).getCell(column).getBgColor()),
    [1, -1, -1],
  );
  assert.ok(terminal.output.includes("\x1b]8;;http://a/\x1b\\link\x1b]8;;\x1b\\"));
});

test("no other sequence reaches the terminal, from content or file name", async (t) => {
  const hostile = "\x1b]0;evil\x07\x1b]52;c;evil\x07\x1b[6n\x1b[9;9H\x1bc\u009b5n\x1bPevil\x1b\\";
  const name = "\x1b]0;x\x07.log";
  const terminal = workspace(t, {
    [name]: `one ${hostile} two, with enough text after it to be no binary file`.repeat(2),
  }).view([name]);
  await terminal.until("two");
  assert.match(terminal.rows()[0], /\^\[\]0;x\^G\.log/);
  for (const part of ["evil", "\x07", "\x1b]", "\x1b[6n", "9;9H", "\x1bc", "\u009b"]) {
    assert.ok(!terminal.output.includes(part), JSON.stringify(part));
  }
});

test("source code is highlighted, and never read as doky", async (t) => {
  const terminal = workspace(t, { run: '#!/usr/bin/env python3\nreturn "@{shrug}@"' }).view(["run"]);
  await terminal.until('"@{shrug}@"');
  await terminal.until(() => cellOf(terminal, "return").getFgColor() === 5);
  assert.equal(cellOf(terminal, "@").getFgColor(), 28);
});

test("a guessed encoding is named, and its text can be found", async (t) => {
  const terminal = workspace(t, { a: Buffer.from("cr\xe8me fra\xeeche", "latin1") }).view(["a"]);
  await terminal.until("windows-1252");
  await terminal.type("/fraîche\r", /^1\/1 /m);
  assert.ok(cellOf(terminal, "fraîche").isBlink());
});

test("+N, +/TEXT, -N, --no-frame and --width", async (t) => {
  const space = workspace(t, { a: numbered(99) });
  await space.view(["+50", "-N", "--no-frame", "a"]).until(/^ 50 line 50\n/);
  await space.view(["a", "+/e 7.", "--width", "30"]).until(/^ {15}█▀+a▀+█\n {15}█ line 70 +█\n/);
});

test("-F prints what fits one screen, and views the rest", async (t) => {
  const space = workspace(t, { fits: numbered(11), more: numbered(12) });
  const terminal = space.view(["-F", "fits"]);
  await terminal.ended();
  assert.equal(terminal.output, numbered(11).replaceAll("\n", "\r\n"));
  await space.shell("cat more | doku -F").until("[0-10]/12");
});

test("the wheel is asked for as arrow keys, which leaves selection alone", async (t) => {
  const terminal = workspace(t, { a: numbered(99) }).view(["a"]);
  await terminal.until("line 1");
  assert.ok(terminal.output.includes("\x1b[?1007h"));
  assert.equal(terminal.emulator.modes.mouseTrackingMode, "none");
  await terminal.type("\x1bOB\x1bOB", "[2-");
});

test("a paste goes into the prompt and presses no key", async (t) => {
  const terminal = workspace(t, { a: numbered(99) }).view(["a"]);
  await terminal.until("line 1");
  await terminal.type("\x1b[200~q\x1b[201~/\x1b[200~line 42\n\x1b[201~", /^\/line 42 /m);
});

test("the slide moves by itself", async (t) => {
  const terminal = workspace(t, { a: numbered(30) }).view(["a"]);
  await terminal.until("line 1");
  await terminal.type(":t 5\rt", "100% ↔ [23-30]");
});

test("Ctrl+Z suspends and fg redraws", async (t) => {
  const terminal = workspace(t, { a: numbered(99) }).open(["bash", "--norc", "-i"], {
    env: { PS1: "$ ", HISTFILE: "" },
  });
  await terminal.type("doku a\r", "line 1");
  await terminal.type("e\x1a", "Stopped");
  assert.equal(terminal.emulator.buffer.active.type, "normal");
  await terminal.type("fg\r", "line 99");
  await terminal.type("s", "[0-");
});

test("a huge line, an unclosed block and a long table scroll to their ends", async (t) => {
  const space = workspace(t, {
    line: `${"x".repeat(56 * 200_000)}end`,
    code: `\`\`\`\n${numbered(500_000)}end`,
    table: `@{begin-table}@\n${"| a | b |\n".repeat(100_000)}| end |\n@{end-table}@`,
  });
  for (const [name, max] of Object.entries({ line: 200_000, code: 500_001, table: 200_004 })) {
    const terminal = space.view([name]);
    await terminal.until("↔");
    await terminal.type("e", `-${max}]/${max}`);
    assert.match(body(terminal).join("\n"), /end/);
  }
});
