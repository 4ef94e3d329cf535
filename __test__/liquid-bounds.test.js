// What keeps a render from harming the process that runs it: pauses, limits and the signal.
"use strict";
const assert = require("node:assert/strict");
const { getEventListeners } = require("node:events");
const { test } = require("node:test");
const { setImmediate: nextTurn } = require("node:timers/promises");
const Liquid = require("doku.js/liquid");
const { DOKU } = require("../scripts/terminal.js");
const { workspace } = require("./support");

const { RenderError } = Liquid.errors;
const never = () => new Promise(() => {});
const rowsOf = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `row ${id}` }));

/** A list of a million million items, of which none is stored. */
const endless = (item) =>
  new Proxy([], { get: (_, key) => (key === "length" ? 1e12 : item) });

const DATA = { rows: endless({ id: 1 }), others: endless({ id: 1 }), blanks: endless(null), text: "<é> ".repeat(1e6) };

/** Each would run for hours, so a test that ends shows that it let the event loop turn. */
const ENDLESS = [
  "{% for i in (1..999999999999) %}{% endfor %}",
  "{% for i in (1..999999999999) %}{{ i | nothing }}{% endfor %}",
  "{% for i in (1..999999999999) %}{{ i | promised }}{% endfor %}",
  "{% for i in (1..999999999999) %}{% capture c %}{% include 'empty' %}{% endcapture %}{% endfor %}",
  "{% render 'empty' for (1..999999999999) %}",
  "{% forever %}",
  "{{ blanks }}",
  "{% if rows contains 2 %}{% endif %}",
  "{% if rows == others %}{% endif %}",
  "{% case rows %}{% when others %}{% endcase %}",
  ...["where: 'id', 2", "reject: 'id'", "find: 'id', 2", "has: 'x'", "uniq: 'id'", "compact: 'x'"].map(
    (filter) => `{{ rows | ${filter} }}`,
  ),
  "{{ blanks | sum }}",
  "{{ blanks | join: '' }}",
  `{{ text ${"| escape | unescape | upcase ".repeat(20_000)} }}`,
  `{% if true %}${"{% assign x = text | capitalize %}".repeat(50_000)}{% endif %}`,
];

function engineWith(limits) {
  const fileSystem = { get: (name, parse) => (name === "late" ? never() : parse("", name)) };
  const engine = Liquid({ fileSystem, limits: { loopTurns: Infinity, ...limits } });
  engine.registerFilter("nothing", () => undefined);
  engine.registerFilter("promised", async () => undefined);
  engine.registerFilter("never", never);
  engine.registerTag("forever", {
    async render(scope) {
      for (;;) await engine.renderer.renderTemplates([], scope);
    },
  });
  engine.registerTag("stubborn", {
    render: (scope) => engine.evalOutput("1 | never", scope).catch(never),
  });
  return engine;
}

const WAITING = ["{{ 1 | never }}", "{% include 'late' %}", "{% stubborn %}"];

test("a timer fires during any long render, and its signal ends it", async () => {
  for (const source of [...ENDLESS, ...WAITING]) {
    const [controller, reason] = [new AbortController(), new Error("the client left")];
    const rendering = engineWith().parseAndRender(source, DATA, { signal: controller.signal });
    setTimeout(() => controller.abort(reason), 1);
    const message = /^<template>:1:\d+: .*aborted by its signal: the client left\n/;
    await assert.rejects(rendering, { name: "AbortError", code: "ABORT_ERR", cause: reason, message }, source);
    await assert.rejects(rendering, RenderError);
  }
});

test("limits.time ends a render that runs or waits", async () => {
  for (const source of [...ENDLESS, ...WAITING]) {
    const expected = { name: "RenderError", message: /took too long \(the time limit is 15 ms\)/ };
    await assert.rejects(engineWith({ time: 15 }).parseAndRender(source, DATA), expected, source);
  }
  await assert.rejects(engineWith({ time: 5 }).renderFile("late"), /time limit is 5 ms/);
});

test("a signal ends a render before it starts, from a callback, and while its file loads", async () => {
  const engine = engineWith();
  const data = {
    get a() {
      return assert.fail("the render started");
    },
  };
  await assert.rejects(engine.parseAndRender("{{ a }}", data, { signal: AbortSignal.abort() }), { name: "AbortError" });
  const [early, late] = [new AbortController(), new AbortController()];
  engine.registerFilter("abort", () => early.abort());
  await assert.rejects(engine.parseAndRender("{{ 1 | abort }}{{ a }}", data, early), { name: "AbortError", column: 8 });
  const loading = engine.renderFile("late", {}, late);
  late.abort();
  await assert.rejects(loading, { name: "AbortError" });
  await assert.rejects(engine.parseAndRender("", {}, { signal: early }), /must be an AbortSignal/);
});

test("renders that end in time share one listener, and leave neither it nor a timer", async () => {
  const { signal } = new AbortController();
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
  const [engine, before] = [engineWith({ time: 1e12 }), timers()];
  const renders = rowsOf(20).map((row) => engine.parseAndRender("{{ id | promised }}{{ id }}", row, { signal }));
  assert.equal(getEventListeners(signal, "abort").length, 1);
  assert.equal((await Promise.all(renders)).join(""), "012345678910111213141516171819");
  assert.deepEqual([timers(), getEventListeners(signal, "abort").length], [before, 0]);
});

test("a shared signal still ends a waiting render after others have come and gone", async () => {
  const controller = new AbortController();
  const engine = engineWith();
  engine.registerFilter("never", never);
  await engine.parseAndRender("{{ 1 | promised }}", {}, controller);
  const waiting = engine.parseAndRender("{{ 1 | never }}", {}, controller);
  await engine.parseAndRender("{{ 1 | promised }}", {}, controller);
  controller.abort();
  await assert.rejects(waiting, { name: "AbortError" });
  assert.equal(getEventListeners(controller.signal, "abort").length, 0);
});

test("long renders take turns, one in each turn of the event loop", async () => {
  const controller = new AbortController();
  let running = new Set();
  const start = (id) => {
    const data = {
      get mark() {
        return void running.add(id);
      },
    };
    return engineWith().parseAndRender("{% for i in (1..999999999999) %}{{ mark }}{% endfor %}", data, controller);
  };
  const renders = Promise.allSettled([0, 1, 2].map(start));
  const turns = [];
  while (turns.length < 6) {
    running = new Set();
    await nextTurn();
    turns.push([...running]);
  }
  controller.abort();
  await renders;
  assert.deepEqual(turns, [[0], [1], [2], [0], [1], [2]]);
});

test("a writer gets a long render's text on the way", async () => {
  for (const source of ["{% for i in (1..999999999999) %}x{% endfor %}", "{{ ones }}"]) {
    const controller = new AbortController();
    const writer = { write: () => controller.abort(), read: () => "" };
    const rendering = engineWith().parseAndRender(source, { ones: endless(1) }, { writer, signal: controller.signal });
    await assert.rejects(rendering, { name: "AbortError" });
  }
});

test("limits.memory counts copies of data, lists in JavaScript, a callback's arguments and files", async () => {
  const fileSystem = { get: (name, parse) => parse("{% if x %}{% endif %}".repeat(1000), name) };
  const engine = Liquid({ fileSystem, limits: { memory: 2e6 } });
  engine.registerFilter("make", () => "x".repeat(3e6));
  engine.registerFilter("take", () => assert.fail("the list was handed over"));
  const text = "x".repeat(1e5);
  const data = { text, texts: Array(100).fill(text), rows: Array(1e6).fill({ id: 1 }), long: text.repeat(30) };
  const doubled = "{% assign l = text | split: ',' %}{% for i in (1..8) %}{% assign l = l | concat: l %}{% endfor %}";
  for (const source of [
    "{{ long.size }}",
    "{{ texts | reverse | size }}",
    "{{ texts | json | size }}",
    "{{ texts | upcase | size }}",
    "{{ rows | map: 'id' | size }}",
    "{{ 1 | make | size }}",
    `${doubled}{{ l | take }}`,
    "{% for i in (1..100) %}{% assign name = i | append: '' %}{% include name %}{% endfor %}",
  ]) {
    const message = /^\S+:1:\d+: .*too much memory is needed \(the memory limit is 2000000\)/;
    await assert.rejects(engine.parseAndRender(source, data), { name: "RenderError", message }, source);
  }
});

test("filters in a loop hold no more than one result, whatever other renders hold", async () => {
  const engine = Liquid({ limits: { memory: 500_000 } });
  engine.registerFilter("later", (value) => nextTurn(value));
  const r = rowsOf(400);
  const filters = ["where: 'id', x.id", "find: 'id', x.id", "map: 'name'", "sort: 'name'", "reverse | later"];
  const renders = filters.map(async (filter) => {
    const source = `{% for x in r %}{% assign m = r | ${filter} %}{% endfor %}{{ m.size }}`;
    return (await engine.parseAndRender(source, { r })).read();
  });
  const holder = "{% assign a = 0 | date: '%5000000Y' %}{{ 1 | later }}";
  const large = engine.parseAndRender(holder, {}, { limits: { memory: 1e8 } });
  assert.deepEqual(await Promise.all(renders), ["1", "2", "400", "400", "400"]);
  assert.equal((await large).read(), "1");
  engine.registerTag("nothing", { render: () => "" });
  assert.equal((await engine.parseAndRender("{% for i in (1..20000) %}{% nothing %}{% endfor %}")).read(), "");
});

test("a text or a list that is built in a loop is not copied in each turn", async () => {
  // Copying would move a million million bytes, and the test would not end.
  const [turns, piece] = [100_000, "x".repeat(200)];
  for (const [step, escape] of [
    ["{% capture s %}{{ s }}{{ piece }}{% endcapture %}"],
    ["{% capture s %}{{ piece }}{% if s.size %}{{ s }}{% endif %}{% endcapture %}", "text"],
    ["{% assign s = s | prepend: piece %}"],
    ["{% assign t = piece | append: s %}{% assign s = t %}"],
  ]) {
    const source = `{% assign s = '' %}{% for i in (1..${turns}) %}${step}{% endfor %}{{ s.size }}`;
    assert.equal((await Liquid({ escape }).parseAndRender(source, { piece })).read(), `${turns * piece.length}`);
  }
  const source = `{% for i in (1..${turns}) %}{% assign l = l | concat: some %}{% endfor %}{{ l.size }}`;
  assert.equal((await Liquid().parseAndRender(source, { some: [1, 2, 3, 4, 5] })).read(), `${turns * 5}`);
});

/** Keeps a new text of 50 MB in each turn. */
const HOARD = `{% assign s = 0 | date: '%50000000Y' %}{% for i in (1..1000) %}\
{% assign one = s | append: i | split: ',' %}{% assign all = all | concat: one %}{% endfor %}`;

const catching = (source, setUp = "") => `const engine = require("doku.js/liquid")(); ${setUp};
  engine.parseAndRender(${JSON.stringify(source)}).catch((error) => console.log(error.message))
    .then(() => engine.parseAndRender("{{ 'alive' }}")).then((output) => console.log(output.read()));`;

const skip = process.platform !== "linux" && "needs Linux's ulimit -d";

test("under a memory cap a hoarding or huge template fails, and the process lives", { skip }, (t) => {
  const huge = "{{a}}".repeat(6e6);
  const { pipe } = workspace(t, { "hoard.txt.liquid": HOARD, "huge.txt.liquid": huge, "hoard.js": catching(HOARD) });
  const capped = (command) => pipe(["sh", "-c", 'ulimit -d 600000 && exec "$@"', "sh", ...command]);
  const refusal = /:1:\d+: .*too much memory is needed \(the memory limit is what the system has left\)/;
  const program = capped([process.execPath, "hoard.js"]);
  assert.match(program.stdout, refusal);
  assert.match(program.stdout, /alive\n$/);
  for (const file of ["hoard.txt.liquid", "huge.txt.liquid"]) {
    const { stderr, status } = capped([...DOKU, file]);
    assert.match(stderr, refusal);
    assert.equal(status, 1);
  }
});

test("what would overfill JavaScript's heap fails, and garbage is no reason to", (t) => {
  const { pipe } = workspace(t);
  const run = (script) => pipe([process.execPath, "--max-old-space-size=64", "-e", script]).stdout;
  const take = "engine.registerFilter('take', () => 1)";
  const list = `{% assign l = 0 | date: '%1000000Y' | split: ',' %}\
{% for i in (1..9) %}{% assign l = l | concat: l %}{% endfor %}`;
  for (const source of ["{{ 0 | date: '%90000000Y' }}", `${list}{{ l | take }}`]) {
    assert.match(run(catching(source, take)), /what the JavaScript heap has left[^]*alive\n$/);
  }
  const often = "{% assign s = 0 | date: '%35000000Y' %}{% for i in (1..5) %}{{ s | take }}{% endfor %}";
  assert.equal(run(catching(often, take)), "alive\n");
});
