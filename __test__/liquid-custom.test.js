// Custom filters and tags.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { setImmediate: nextTurn } = require("node:timers/promises");
const Liquid = require("doku.js/liquid");

const render = async (engine, source, data) => (await engine.parseAndRender(source, data)).read();

/** An engine with a block tag, `repeat times: n`, whose body sees the turn as `turn`. */
function engineWithRepeat(options) {
  const engine = Liquid(options);
  engine.registerTag("repeat", () => ({
    body: [],
    parse(token, tokens) {
      const stream = engine.parser.parseStream(tokens);
      stream
        .on("tag:endrepeat", () => stream.stop())
        .on("template", (node) => this.body.push(node))
        .on("end", () => assert.fail(`${token.raw} is open`))
        .start();
    },
    async render(writer, scope, { times = 1 }) {
      for (let turn = 0; turn < times; turn++)
        await engine.renderer.renderTemplates(this.body, scope.push({ turn }), writer);
    },
  }));
  return engine;
}

test("a filter gets its arguments flattened, and objects as themselves", async () => {
  const engine = Liquid();
  const data = { user: { id: 1 }, when: new Date(5) };
  let seen;
  engine.registerFilter("spy", (...args) => ((seen = args), { made: [1, 2] }));
  const source = "{% assign r = user | spy: (1..2), a: 'b', missing, when %}{{ r.made | last }}";
  assert.equal(await render(engine, source, data), "2");
  assert.deepEqual(seen, [data.user, [1, 2], "a", "b", undefined, data.when]);
  assert.equal(seen[0], data.user);
});

test("a filter replaces a built-in one in later parses", async () => {
  const engine = Liquid({ strictFilters: true });
  const before = engine.parse("{{ 'a' | upcase }}");
  for (let i = 0; i < 2; i++) assert.equal(await render(engine, "{{ 'a' | upcase }}"), "A");
  engine.registerFilter("upcase", () => "mine");
  assert.equal(`${await engine.render(before)} ${await render(engine, "{{ 'a' | upcase }}")}`, "A mine");
});

test("renders that wait do not disturb each other", async () => {
  const engine = Liquid();
  engine.registerFilter("later", (value) => nextTurn(value));
  const template = engine.parse(
    "{% for row in rows %}{% assign n = row.n | later | plus: 1 %}{{ n }}{{ row.n }}{% endfor %}",
  );
  const outputs = await Promise.all([1, 5].map((n) => engine.render(template, { rows: [{ n }, { n: n + 1 }] })));
  assert.deepEqual(outputs.map(String), ["2132", "6576"]);
});

test("a render that waits outlives later calls of parseAndRender", async () => {
  const engine = Liquid();
  engine.registerFilter("later", (value) => nextTurn(value));
  const outputs = await Promise.all([1, 2, 2, 3].map((n) => render(engine, `{{ ${n} | later }}!`)));
  assert.deepEqual(outputs, ["1!", "2!", "2!", "3!"]);
});

test("what a filter throws is the cause of an error at its place", async () => {
  const engine = engineWithRepeat();
  for (const cause of [new Error("broken"), "broken"]) {
    const throwNow = () => {
      throw cause;
    };
    for (const fail of [throwNow, () => Promise.reject(cause)]) {
      engine.registerFilter("fail", fail);
      const expected = { message: /^<template>:2:8: broken\n/, cause, originalError: cause };
      await assert.rejects(render(engine, "{% repeat %}\n{{ 1 | fail }}{% endrepeat %}"), expected);
    }
  }
});

test("a filter that changes the data is seen by what follows it", async () => {
  const engine = Liquid();
  engine.registerFilter("bump", (counter) => void counter.n++);
  const template = engine.parse("{{ c.n }}{{ c | bump }}{{ c.n }}");
  const data = { c: { n: 0 } };
  assert.equal(`${await engine.render(template, data)} ${await engine.render(template, data)}`, "01 12");
});

test("a plain object is a tag that returns its text, with state for each use", async () => {
  const engine = Liquid();
  engine.registerTag("upper", {
    parse(token) {
      this.text = token.args;
    },
    async render(scope) {
      return Liquid.evalValue(this.text, scope).toUpperCase();
    },
  });
  assert.equal(await render(engine, "{% upper name %} {% liquid\nupper 'b'\n%}", { name: "a" }), "A B");
});

test("a tag sees its token, its pairs and the registers", async () => {
  const registers = new Map();
  const engine = Liquid({ registers });
  engine.registerTag("note", () => ({
    parse: (token) => registers.set("token", token),
    render: (writer, scope, hash) => scope.registers.set("hash", hash),
  }));
  const args = "'x: 1' ? a: n, b: 'c'";
  const input = `\n  {% note ${args} %}`;
  const template = engine.parse(input, "f");
  const token = { type: "tag", name: "note", args, value: `note ${args}`, raw: input.trim(), line: 2, indent: 2 };
  assert.deepEqual(registers.get("token"), { ...token, file: "f", input });
  const own = new Map();
  await engine.render(template, { n: 1 });
  await engine.render(template, { n: 2 }, { registers: own });
  assert.deepEqual(
    [registers.get("hash"), own.get("hash")],
    [
      { a: 1, b: "c" },
      { a: 2, b: "c" },
    ],
  );
});

test("a scope reads, sets and evaluates", async () => {
  const engine = Liquid();
  const data = { list: [4, 5], user: { name: "a" } };
  let kept;
  engine.registerTag("keep", { render: (scope) => void (kept = scope.set("user.age", 3).setRoot("privateKey", 1)) });
  assert.equal(
    await render(engine, "{% for i in (1..1) %}{% keep %}{{ user.age }}{% endfor %}{{ user.age }}", data),
    "3",
  );
  assert.deepEqual(data.user, { name: "a" });
  assert.deepEqual(
    ["i", "list.1", "list[0]", "none"].map((path) => kept.get(path)),
    [1, 5, 4, undefined],
  );
  assert.deepEqual([kept.push({ i: 2 }).get("i"), kept.get("i"), kept.getRoot("privateKey")], [2, 1, 1]);
  assert.deepEqual([kept.evaluate("i < 2 and list contains 5"), Liquid.syntax.evalExp("(i..2)", kept)], [true, [1, 2]]);
  assert.equal(await engine.evalOutput("list | join: '-'", kept), "4-5");
  assert.throws(() => kept.getRoot("user"), Liquid.errors.AssertionError);
  assert.throws(() => Liquid.evalValue("i < 2", kept), TypeError);
  assert.deepEqual(
    [Liquid.evalValue(" ", kept), Liquid.evalValue("'a'"), Liquid.evalValue("k", new Map([["k", 1]]))],
    [undefined, "a", 1],
  );
});

test("block tags nest with each other and with built-in ones", async () => {
  const engine = engineWithRepeat();
  const source =
    "{% repeat times: 2 %}{% if turn == 1 %}{% repeat times: 3 %}{{ turn }}{% endrepeat %}{% endif %}.{% endrepeat %}";
  assert.equal(await render(engine, source), ".012.");
  const loop =
    "{% for i in (1..3) %}{% repeat %}{{ i }}{% assign last = i %}{% break %}!{% endrepeat %}!{% endfor %}{{ last }}";
  assert.equal(await render(engine, loop), "11");
  assert.throws(() => engine.parse("\n{% repeat %}"), {
    name: "ParseError",
    line: 2,
    message: /\{% repeat %\} is open/,
  });
  assert.throws(() => engine.parse("{% repeat %}\n{{ ? }}{% endrepeat %}"), { line: 2, column: 4 });
});

test("a tag may take raw tokens, look ahead and put one back", async () => {
  const engine = Liquid();
  engine.registerTag("swap", () => ({
    parse(token, tokens) {
      const [first, second] = tokens.splice(
        0,
        tokens.findIndex((next) => next.name === "endswap"),
      );
      tokens.shift();
      tokens.unshift(first);
      this.raw = second.raw;
      this.body = engine.parser.parse([second]);
    },
    async render(writer, scope) {
      writer.write(`${this.raw}=${await engine.renderer.renderTemplates(this.body, scope)}`);
    },
  }));
  assert.equal(await render(engine, "<{% swap %}a{{ b }}{% endswap %}>", { b: 1 }), "<{{ b }}=1a>");
});

test("the limits hold through custom tags", async () => {
  const engine = engineWithRepeat({ limits: { nesting: 50 } });
  assert.throws(() => engine.parse("{% repeat %}".repeat(5000)), /nesting limit is 50/);
  engine.registerTag("again", {
    render: (scope) => engine.renderer.renderTemplates(engine.parse("{% again %}"), scope),
  });
  await assert.rejects(render(engine, "{% again %}"), /nesting limit is 50/);
});

test("values in a custom tag's body stay text, whatever filters its capture", async () => {
  const engine = engineWithRepeat({ escape: "markdown" });
  const capture = "{% capture c %}{% repeat %}_{{ v }}{% endrepeat %}{% endcapture %}";
  const output = await render(engine, `${capture}{{ c }}_ {{ c | append: '' | remove: 'x' }}_`, { v: "*" });
  assert.equal(require("..").render(output, { format: "markdown", color: false }), "* _*_\n");
});
