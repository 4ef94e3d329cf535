// The file that DOKU_LOG names.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { gzipSync } = require("node:zlib");
const { workspace } = require("./support");

const env = { DOKU_LOG: "debug.log" };
const logOf = (space) => fs.readFileSync(space.at("debug.log"), "utf8");

test("it says which format and encoding were chosen, and why", (t) => {
  const space = workspace(t, { "a.md": Buffer.from("\ufeff# secret\n", "utf16le") });
  assert.match(space.print(["a.md"], { env }).stdout, /secret/);
  assert.match(logOf(space), /encoding UTF-16LE, because of a byte-order mark/);
  assert.match(logOf(space), /format markdown .*because /);

  space.print([], { env, input: gzipSync('{"level":30,"msg":"secret é"}\n') });
  assert.match(logOf(space), /compression Gzip/);
  assert.match(logOf(space), /encoding UTF-8, because/);
  assert.doesNotMatch(logOf(space), /secret/);
});

test("it records terminal modes and reloads, and nothing that was shown or typed", async (t) => {
  const space = workspace(t, { "a.txt": "secret one\n" });
  const terminal = space.view(["--watch", "a.txt"], { env });
  await terminal.until("secret one");
  space.write("a.txt", "secret two, rewritten\n");
  await terminal.until("secret two");
  await terminal.type("/typed\r", /not found/i);
  await terminal.type("q", () => terminal.exit);
  assert.match(logOf(space), /reload, because the file changed/);
  assert.match(logOf(space), /terminal: raw mode.*terminal: restored/s);
  assert.doesNotMatch(logOf(space), /secret|typed/);
});

test("a log that cannot be written is a warning", (t) => {
  const space = workspace(t, { a: "text\n" });
  const { stdout, stderr, status } = space.print(["a"], { env: { DOKU_LOG: "no/such/folder" } });
  assert.deepEqual([stdout, status], ["text\n", 0]);
  assert.match(stderr, /cannot write DOKU_LOG no\/such\/folder/);
});
