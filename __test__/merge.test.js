// Merged logs through the command and the API.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const zlib = require("node:zlib");
const Doku = require("..");
const { workspace } = require("./support");

const json = (second, msg) => `${JSON.stringify({ level: 30, time: Date.UTC(2026, 2, 14, 9, 30, second), msg })}\n`;
const text = (second, message) => `2026-03-14T10:30:${second}+01:00 ERROR ${message}\n`;
const API = json(10, "one") + json(30, "three");
const WORKER = `${text(20, "two")}  at trace\n${text(40, "four")}`;
const MERGED = [
  `api    | ${json(10, "one")}`,
  `worker | ${text(20, "two")}`,
  "worker |   at trace\n",
  `api    | ${json(30, "three")}`,
  `worker | ${text(40, "four")}`,
].join("");

function logs(t) {
  const space = workspace(t);
  space.write("api.jsonl", API);
  space.write("worker.log", WORKER);
  return space;
}

test("files, compressed files and pipes are merged alike", (t) => {
  const space = logs(t);
  space.write("worker.log.gz", zlib.gzipSync(WORKER));
  for (const worker of ["worker.log", "worker.log.gz"]) {
    const { stdout, stderr, status } = space.print(["--merge", "api.jsonl", worker]);
    assert.deepEqual([stdout, stderr, status], [MERGED, "", 0]);
  }
  const piped = space.pipe(["sh", "-c", "cat worker.log | doku --merge api.jsonl -"]);
  assert.equal(piped.stdout, MERGED.replaceAll("worker |", "stdin |").replaceAll("api    |", "api   |"));
});

test("a file that is missing, cut short or without times is named, and the rest is printed", (t) => {
  const space = logs(t);
  space.write("cut.log.gz", zlib.gzipSync(WORKER).subarray(0, 30));
  space.write("notes.txt", "no time here\n");
  for (const [name, message, code] of [
    ["absent.log", /absent\.log: no such file/, 1],
    ["cut.log.gz", /cut\.log\.gz: /, 1],
    ["notes.txt", /no times in notes\.txt/, 0],
  ]) {
    const { stdout, stderr, status } = space.print(["--merge", "api.jsonl", name]);
    assert.match(stdout, /"one"[^]*"three"/);
    assert.match(stderr, message);
    assert.equal(status, code);
  }
});

test("Doku.open merges an array of paths", (t) => {
  const space = logs(t);
  space.write("main.js", 'require("doku.js").open(["api.jsonl", "worker.log"], { merge: true });');
  assert.equal(space.pipe([process.execPath, "main.js"]).stdout, MERGED);
  assert.throws(() => Doku.open([__filename]), /needs the option merge/);
  assert.throws(() => Doku.open([], { merge: true }), /at least one path/);
  assert.throws(() => Doku.open([__filename, 7], { merge: true }), TypeError);
  assert.throws(() => Doku.open([__filename, space.at("absent")], { merge: true }), { code: "ENOENT" });
});

test("following goes on through a rotation", async (t) => {
  const space = logs(t);
  const terminal = space.view(["--merge", "-f", "api.jsonl", "worker.log"]);
  await terminal.until("four");
  fs.renameSync(space.at("worker.log"), space.at("worker.log.1"));
  fs.appendFileSync(space.at("api.jsonl"), json(45, "five"));
  await terminal.until("five");
  space.write("worker.log", text(50, "six"));
  await terminal.until(/four[^]*five[^]*worker \| .* six/);
});

test("a warning names a merged log that keeps a hidden field, or whose encoding is a guess", (t) => {
  const space = logs(t);
  const warnings = (...args) => space.print(["--merge", "api.jsonl", ...args]).stderr;
  assert.equal(warnings("worker.log", "--hide", "@file"), "");
  assert.match(warnings("worker.log", "--hide", "msg"), /^doku: no field is hidden in worker\.log;/);
  space.write("old.log", Buffer.from(text(20, "la requête a échoué, désolé"), "latin1"));
  assert.match(warnings("old.log"), /^doku: old\.log: guessed the encoding windows-1252;/);
});
