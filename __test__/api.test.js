// The API where there is no terminal.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const Doku = require("..");
const { workspace } = require("./support");

const run = (t, program, file = "main.js") => workspace(t, { [file]: program }).pipe([process.execPath, file]);

const aborted = () => new Doku("a", "h", true, { signal: AbortSignal.abort() });

test("require and import give the one class", (t) => {
  assert.equal(Doku.Doku, Doku);
  const program = `import Doku, { Doku as Named } from "doku.js"; console.log(Doku === Named, Doku.name);`;
  assert.equal(run(t, program, "main.mjs").stdout, "true Doku\n");
});

test("the viewer loads no template engine", () => {
  assert.deepEqual(
    Object.keys(require.cache).filter((file) => /lib.(typo|termfx|liquid)/.test(file)),
    [],
  );
});

test("wrong arguments throw a TypeError that names them", () => {
  for (const [call, message] of [
    [() => new Doku(), /content must be a string, not undefined/],
    [() => new Doku(Buffer.from("a"), "h"), /content must be a string/],
    [() => new Doku("a", Object.create(null)), /toString/],
    [() => new Doku("a", "h", true, "char"), /options must be an object/],
    [() => new Doku("a", "h", true, { warp: "char" }), /unknown option warp/],
    [() => new Doku("a", "h", true, { wrap: "words" }), /wrap must be one of word, char, none/],
    [() => Doku.open(3), /path must be a string/],
    [() => Doku.open(["a"]), /an array of paths needs the option merge/],
    [() => Doku.open({}), /a stream or an async iterable, not object/],
    [() => new Doku("a", "h", true, { signal: true }), /signal must be an AbortSignal/],
    [() => new Doku("a", "h", true, { exitOnCtrlC: 0 }), /exitOnCtrlC must be a boolean/],
    [() => (aborted().line = 0), /line must be a whole number from 1, not 0/],
    [() => aborted().bindKey("ctrl+c", "", () => {}), /Ctrl\+C cannot be bound/],
    [() => aborted().bindKey("Hyper+X", "", () => {}), /unknown key "Hyper\+X"/],
    [() => aborted().bindKey("x", "no handler"), /handler must be a function/],
    [() => Doku.open(__filename, { encoding: "klingon" }), /unknown encoding "klingon"/],
    [() => Doku.render("a", { width: "80" }), /width must be a number/],
    [() => Doku.render("a", { width: 0.5 }), /whole number from 1 to 10000/],
    [() => Doku.render("a", { format: "klingon" }), /unknown format/],
    [() => Doku.check(null), /not null/],
    [() => Doku.escape(1), /text must be a string/],
  ]) {
    assert.throws(call, { name: "TypeError", message });
  }
});

test("a missing file is an error that names it", () => {
  assert.throws(() => Doku.open("no/such.log"), { code: "ENOENT", message: /no\/such\.log/ });
  assert.throws(() => Doku.open(__dirname), { message: `${__dirname}: is a directory` });
});

test("without a terminal the document is printed and both events fire", (t) => {
  const { stdout, status } = run(
    t,
    `const viewer = new (require("doku.js"))("@{c.fg.red}@one\\n", "h", true);
    for (const name of ["doku-start", "doku-end"]) viewer.subToEvent(name, () => console.log(name));`,
  );
  assert.deepEqual([stdout, status], ["one\ndoku-start\ndoku-end\n", 0]);
});

test("without a terminal appended text is printed too", (t) => {
  const { stdout } = run(
    t,
    `const viewer = new (require("doku.js"))("", "h", true, { format: "markdown" });
    viewer.closed.then(() => ["- o", "ne\\n\\nt", "wo"].forEach((text) => viewer.append(text)));`,
  );
  assert.equal(stdout, "• one\n\ntwo\n");
});

test("append joins the halves of a character, and shows one that stays alone", (t) => {
  const { stdout } = run(
    t,
    `const viewer = new (require("doku.js"))("", "h", true, { format: "text" });
    for (const unit of "a🏮b🏮".split("").slice(0, -1)) viewer.append(unit), viewer.append("");`,
  );
  assert.equal(stdout, "a🏮b\ufffd\n");
});

test("closed says that the document was printed, or that the signal was aborted before", (t) => {
  const { stdout } = run(
    t,
    `const Doku = require("doku.js");
    new Doku("shown").closed.then(console.log);
    new Doku("never", "h", true, { signal: AbortSignal.abort() }).closed.then(console.log);`,
  );
  assert.equal(stdout, "shown\n{ reason: 'printed', line: 1 }\n{ reason: 'closed', line: 1 }\n");
});

test("a subclass may use the names of the members that 0.1.1 lacked", (t) => {
  const { stdout, stderr } = run(
    t,
    `"use strict";
    const names = ["closed", "line", "close", "append", "setContent", "setHeader", "bindKey"];
    class Mine extends require("doku.js") {
      constructor() {
        super("text");
        for (const name of names) this[name] = false;
      }
    }
    const viewer = new Mine();
    viewer.subToEvent("doku-end", () => console.log(names.every((name) => viewer[name] === false)));`,
  );
  assert.deepEqual([stdout, stderr], ["text\ntrue\n", ""]);
});

test("render takes its options", () => {
  assert.equal(
    Doku.render("a ==> @{c.bright}@b c", { width: 5, patterns: true, color: true }),
    "a ⇒ \x1b[1mb\x1b[0m\n\x1b[1mc\x1b[0m\n",
  );
  assert.equal(Doku.render("abcd界ef", { width: 5, wrap: "char", color: "never" }), "abcd\n界ef\n");
  assert.equal(Doku.render("a\tb @{x}@", { format: "text", tabs: 3, color: false }), "a  b @{x}@\n");
  assert.equal(Doku.render(""), "");
});

test("check gives diagnostics, and escaped text has none", () => {
  const text = "@{c.blnk}@ | ``` \x1b[1m";
  assert.deepEqual(Doku.check(text)[0], {
    line: 1,
    column: 3,
    message: 'unknown command "c.blnk"; did you mean "c.blink"?',
  });
  assert.deepEqual(Doku.check(Doku.escape(text)), []);
  assert.equal(Doku.render(Doku.escape(text), { color: true }), "@{c.blnk}@ | ``` ^[[1m\n");
});
