"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { once } = require("node:events");
const path = require("node:path");
const { Readable, Writable } = require("node:stream");
const { test } = require("node:test");
const { setImmediate: nextTurn } = require("node:timers/promises");
const util = require("node:util");
const typo = require("doku.js/typo");

/** Spells `ESC[` as `<`. */
const sgr = (text) => text.replaceAll("<", "\x1b[");

/** A callback that keeps the arguments of every call. */
function recorder() {
  const callback = (...args) => void callback.calls.push(args);
  callback.calls = [];
  return callback;
}

/** An instance whose `wait` helper leaves its `done` in `waiting`. */
function withWait(options) {
  const instance = typo(options);
  const waiting = [];
  instance.register("wait", (value, done) => void waiting.push(done));
  return { instance, waiting };
}

function listen(instance) {
  const chunks = [];
  instance.on("data", (chunk) => chunks.push(chunk));
  return chunks;
}

function runNode(script) {
  return spawnSync(process.execPath, ["-e", script], { cwd: path.join(__dirname, ".."), encoding: "utf8" });
}

test("gives the results recorded from the original", () => {
  for (const { name, template, values, clean, expected } of require("./cases/typo.json")) {
    const instance = typo({ clean });
    instance.plugin(require("doku.js/typo/rgb"));
    assert.equal(instance.template(template, values), expected, name);
  }
});

test("loads by import, and not with the viewer", async () => {
  const imported = await import("doku.js/typo");
  assert.equal(imported.default, typo);
  assert.equal(imported.Typo, typo.Typo);
  const loaded = runNode(`require("doku.js"); console.log(Object.keys(require.cache).join())`);
  assert.match(loaded.stdout, /index\.js/);
  assert.doesNotMatch(loaded.stdout, /lib.(typo|termfx)/);
});

test("Typo can be inherited from in both ways", () => {
  function Old(options) {
    typo.Typo.call(this, options);
  }
  util.inherits(Old, typo.Typo);
  class Modern extends typo.Typo {}
  for (const Class of [Old, Modern, typo]) {
    const instance = new Class({ clean: true });
    assert.ok(instance instanceof typo.Typo && instance instanceof Readable);
    assert.equal(instance.template("{{red x}}"), "x");
  }
});

test("a path that steps into a primitive prints itself", () => {
  for (const a of [1, "text", null, undefined, true]) {
    assert.equal(typo().template("{{a.b}} {{a.length}}", { a }), "a.b a.length");
  }
});

test("lookup ignores inherited properties", () => {
  const text = typo().template("{{toString}} {{__proto__}} {{red constructor}}", {});
  assert.equal(text, sgr("toString __proto__ <31mconstructor<0m"));
});

test("null and undefined print nothing, and the text is still returned", () => {
  const instance = typo();
  instance.register("nothing", (value) => void value);
  const values = { u: undefined, n: null };
  assert.equal(instance.template("[{{u}}{{nothing x}}]", values), "[]");
  assert.equal(instance.template("{{red u}}{{red n}}{{nothing|red x}}", values), sgr("<31m<0m").repeat(3));
});

test("a helper with no parameters is synchronous", () => {
  const instance = typo();
  instance.register("now", () => "noon");
  assert.equal(instance.template("{{now x}}"), "noon");
});

test("helpers get values of any type, piped left to right", () => {
  const instance = typo();
  instance.register({ sum: (list) => list.reduce((a, b) => a + b), double: (n) => n * 2, skipped: 5 });
  assert.equal(instance.template("{{sum|double|bold list}}", { list: [1, 2, 3] }), sgr("<1m12<0m"));
  assert.equal(instance.template("{{skipped x}}"), undefined);
});

test("each call has a new `this`, with data only when that is truthy", () => {
  const instance = typo();
  const contexts = [];
  instance.register("see", function (value) {
    contexts.push(this);
    return value;
  });
  instance.template("{{see|see:zero|see:o|see:a\\:b x}}", { zero: 0, o: { k: 1 } });
  assert.deepEqual(contexts, [{}, {}, { data: { k: 1 } }, { data: "a:b" }]);
  assert.notEqual(contexts[0], contexts[1]);
});

test("global helpers reach existing instances and replace nothing; an instance's replace anything", () => {
  const [first, second] = [typo(), typo()];
  typo.register("shout", (text) => `${text}!`);
  typo.plugin({ helpers: { shout: () => "later", red: () => "later" } });
  assert.equal(first.template("{{shout|red a}}"), sgr("<31ma!<0m"));
  second.plugin({ helpers: { shout: () => "mine", red: (text) => `(${text})` } });
  assert.equal(second.template("{{shout a}} {{red|bold b}} {#red}c{/red}"), sgr("mine <1m(b)<0m (c)"));
  assert.equal(first.template("{{red b}}"), sgr("<31mb<0m"));
  first.plugin({});
  assert.throws(() => first.plugin(), TypeError);
});

test("an unknown helper fails the render with code 404", () => {
  for (const pattern of ["{{nope x}}", "{{red||bold x}}", "{{toString x}}", "{#bold}{{nope x}}{/bold}"]) {
    const instance = typo();
    const [chunks, callback] = [listen(instance), recorder()];
    assert.equal(instance.template(pattern), undefined);
    instance.log(pattern, {}, callback);
    assert.deepEqual(callback.calls, [[{ code: 404 }]]);
    assert.match(callback.calls[0][0].message, /^unknown helper "/);
    assert.deepEqual(chunks, []);
  }
});

test("tags start together and are joined in order", () => {
  const { instance, waiting } = withWait();
  const callback = recorder();
  assert.equal(instance.template("{{wait|red a}} {{wait b}}", callback), undefined);
  waiting[1](null, "B");
  waiting[1](null, "again");
  assert.deepEqual(callback.calls, []);
  waiting[0](null, "A");
  assert.deepEqual(callback.calls, [[null, sgr("<31mA<0m B")]]);
});

test("calling done at once keeps the render synchronous", () => {
  const instance = typo({ colors: false });
  const callback = recorder();
  instance.register("now", (value, done) => done(null, value));
  assert.equal(instance.template("{{now|red a}}".repeat(50_000), callback), "a".repeat(50_000));
  assert.equal(callback.calls.length, 1);
});

test("a failure while an earlier tag is pending calls back once", () => {
  const { instance, waiting } = withWait();
  const [callback, error] = [recorder(), new Error("no")];
  instance.template("{{wait a}}{{wait b}}{{wait c}}", callback);
  waiting[1](error);
  waiting[2](new Error("another"));
  waiting[0](null, "a");
  assert.deepEqual(callback.calls, [[error]]);
});

test("a throw during the call propagates, and the callback never hears of it", () => {
  const { instance, waiting } = withWait();
  const [callback, error] = [recorder(), new Error("no")];
  const fail = () => {
    throw error;
  };
  instance.register("fail", fail);
  const values = Object.defineProperty({ object: { toString: fail } }, "getter", { get: fail });
  for (const pattern of ["{{wait a}}{{fail b}}", "{{getter}}", "{{object}}"]) {
    assert.throws(
      () => instance.log(pattern, values, callback),
      (thrown) => thrown === error,
    );
  }
  waiting[0](null, "a");
  assert.deepEqual(callback.calls, []);
});

test("a later throw or a rejection goes to the callback, once", async () => {
  const { instance, waiting } = withWait();
  const error = new Error("no");
  instance.register({
    fail() {
      throw error;
    },
    async reject(value, done) {
      if (value === "both") done(error);
      throw error;
    },
  });
  for (const pattern of ["{{wait|fail a}}{{wait|fail b}}", "{{reject a}}{{reject b}}{{wait c}}", "{{reject both}}"]) {
    const callback = recorder();
    instance.template(pattern, callback);
    await nextTurn();
    for (const done of waiting.splice(0)) done(null, "x");
    assert.deepEqual(callback.calls, [[error]], pattern);
  }
});

test("with no callback, a later throw is not swallowed", () => {
  const { instance, waiting } = withWait();
  instance.register("parse", (text) => JSON.parse(text));
  instance.log("{{wait|parse a}}");
  assert.throws(() => waiting[0](null, "{"), SyntaxError);
});

test("a callback that throws is not called again, and its error is not lost", () => {
  const { stdout, stderr } = runNode(`
    const instance = require("doku.js/typo")();
    instance.register("later", async (value, done) => done(null, await value));
    instance.template("{{later a}}", (error, text) => { console.log(text); throw new Error("from the callback"); });
  `);
  assert.equal(stdout, "a\n");
  assert.match(stderr, /Error: from the callback/);
});

test("log emits one string and then calls back, with or without values", () => {
  const instance = typo();
  const events = listen(instance);
  assert.equal(
    instance.log("a", (...args) => events.push(args)),
    undefined,
  );
  instance.log("{{0}}", ["b"], (...args) => events.push(args));
  instance.write("{{red c}}");
  instance.write(5);
  assert.deepEqual(events, ["a\n", [null, "a"], "b\n", [null, "b"], "{{red c}}", "5"]);
});

test("EOS replaces the newline unless it is empty", () => {
  for (const [EOS, expected] of Object.entries({ ";": "a;", "": "a\n" })) {
    const instance = typo({ EOS });
    const chunks = listen(instance);
    instance.log("a");
    assert.deepEqual(chunks, [expected]);
  }
});

test("nothing logged before pipe is lost", async () => {
  const instance = typo();
  let written = "";
  const slow = new Writable({
    highWaterMark: 1,
    write(chunk, encoding, next) {
      written += chunk;
      setImmediate(next);
    },
  });
  instance.log("one");
  instance.log("two");
  instance.pipe(slow);
  instance.log("three");
  instance.push(null);
  await once(slow, "finish");
  assert.equal(written, "one\ntwo\nthree\n");
});

test("output is written at once, in order with console.log", () => {
  const { stdout } = runNode(`
    const instance = require("doku.js/typo")({ output: process.stdout });
    instance.log("a"); console.log("b"); instance.log("c"); process.exit();
  `);
  assert.equal(stdout, "a\nb\nc\n");
});

test("a block hands its rendered inside to a helper, and nests", () => {
  const { instance, waiting } = withWait();
  instance.register("wrap", function (text) {
    return this.data + text + this.data;
  });
  const nested = "{#wrap:*}a\n{#wrap:mark}{{red v}}{/wrap}{/wrap}";
  assert.equal(instance.template(nested, { mark: "_", v: 1 }), sgr("*a\n_<31m1<0m_*"));
  assert.equal(instance.template("{#wrap:*}{/wrap}"), "**");

  const callback = recorder();
  instance.template("{#bold}a {{wait|red b}} c{/bold}", callback);
  waiting[0](null, "b");
  const boldThroughout = sgr("<1ma <31mb<0m<1m c<0m");
  assert.deepEqual(callback.calls, [[null, boldThroughout]]);
  assert.equal(instance.template("{#bold}a {{red b}} c{/bold}"), boldThroughout);
});

test("a block that names no helper, or is not closed, stays text", () => {
  assert.equal(typo().template("{#rows}{{n}}{/rows} {/red}{#bold}", { n: 1 }), "{#rows}1{/rows} {/red}{#bold}");
});

test("bad templates throw a clear error", () => {
  assert.throws(() => typo().template(5), { name: "TypeError", message: /must be a string/ });
  const deep = "{#red}".repeat(10_000) + "{/red}".repeat(10_000);
  assert.throws(() => typo().template(deep), { message: "blocks are nested more than 64 deep (line 1, column 385)" });
});
