// The engine's API. The language itself is tested in Rust.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const { once } = require("node:events");
const { Worker } = require("node:worker_threads");
const Doku = require("..");
const Liquid = require("doku.js/liquid");

const render = async (source, data, options) => (await Liquid(options).parseAndRender(source, data)).read();

const filesOf = (files) => ({
  async get(name, parse) {
    if (!(name in files)) throw new Error(`no file ${name}`);
    return parse(files[name], name);
  },
});

function folderOf(t, files) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "doku-liquid-"));
  t.after(() => fs.rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
  return root;
}

for (const { name, template, data, options, files, expected, error } of require("./cases/liquidts.json")) {
  test(`as in liquidts: ${name}`, async () => {
    const rendering = render(template, data, { ...options, fileSystem: files && filesOf(files) });
    if (error) await assert.rejects(rendering, /^\w+Error: .+:\d+:\d+: /);
    else assert.equal(await rendering, expected);
  });
}

test("the module is callable, has a default and can be imported by name", async () => {
  const imported = await import("doku.js/liquid");
  for (const name of ["Engine", "FileSystem", "errors", "evalValue", "resolveOptions", "syntax"]) {
    assert.ok(imported[name] && imported[name] === Liquid[name], name);
  }
  for (const engine of [imported.default(), Liquid.default(), new Liquid(), new Liquid.Engine({})]) {
    assert.equal(String(await engine.parseAndRender("{{ 1 | plus: 1 }}")), "2");
  }
});

test("a parsed template starts each render afresh and leaves the data alone", async () => {
  const engine = Liquid();
  const template = engine.parse("{% cycle 1, 2 %}{% increment n %}{% assign a = a | reverse %}{{ a }}");
  const data = { a: [1, 2] };
  for (let i = 0; i < 3; i++) assert.equal((await engine.render(template, data)).read(), "1021");
  assert.deepEqual(data, { a: [1, 2] });
  assert.equal((await engine.render([...engine.parse("x"), ...template], data)).read(), "x1021");
});

test("a writer gets each piece in order, before the render waits", async () => {
  const chunks = [];
  const writer = { write: (chunk) => chunks.push(chunk), read: () => chunks.join("") };
  const engine = Liquid();
  engine.registerFilter("soFar", async () => chunks.length);
  assert.equal(await engine.parseAndRender("a{{ 1.0 }}b{{ 0 | soFar }}c", {}, { writer }), writer);
  assert.deepEqual(chunks, ["a", "1.0", "b", "3", "c"]);
});

test("a render can change strictVariables", async () => {
  await assert.rejects(Liquid().parseAndRender("{{ a }}", {}, { strictVariables: true }), /Failed to lookup: a/);
  const strict = Liquid({ strictVariables: true });
  assert.equal((await strict.parseAndRender("[{{ a }}]", {}, { strictVariables: false })).read(), "[]");
});

test("globals are seen by every file, and hidden by data and variables", async () => {
  const fileSystem = filesOf({ outer: "{% render 'inner' %}", inner: "[{{ shop.name }}{{ page }}{{ self.n }}]" });
  const engine = Liquid({ fileSystem, globals: { shop: { name: "a" }, n: 1 } });
  const template = engine.parse("{{ shop.name }}{{ n }}{% assign shop = 0 %}{{ shop }}{% render 'outer' %}");
  for (let i = 0; i < 2; i++) assert.equal(`${await engine.render(template, { n: 2, page: "p" })}`, "a20[a1]");
  assert.equal(`${await engine.render(template, {}, { globals: new Map([["n", 3]]) })}`, "30[3]");
  assert.equal(`${await engine.parseAndRender("{{ n }}", {}, { strictVariables: true })}`, "1");
});

test("a variable named self wins, in data and in globals", async () => {
  assert.equal(await render("{{ self.href }}", { self: { href: "a" }, href: "b" }), "a");
  assert.equal(await render("[{{ self.href }}]", { self: null, href: "b" }), "[]");
  assert.equal(await render("{{ self }}", {}, { globals: { self: "c" } }), "c");
});

test("a render's limits replace the engine's one by one", async () => {
  const engine = Liquid({ limits: { loopTurns: 2, outputSize: 3 } });
  const loop = (n, limits) => engine.parseAndRender("{% for i in (1..n) %}x{% endfor %}", { n }, { limits });
  assert.equal(`${await loop(3, { loopTurns: 9 })}`, "xxx");
  await assert.rejects(loop(4, { loopTurns: 9 }), /outputSize limit is 3/);
  await assert.rejects(loop(3), /loopTurns limit is 2/);
  await assert.rejects(loop(1, { time: -1 }), /limits.time must be a number/);
});

test("errors carry their class and place", async () => {
  const { TokenizationError, ParseError, RenderError } = Liquid.errors;
  assert.throws(() => Liquid().parseAndRender("{{ a"), TokenizationError);
  assert.throws(() => Liquid({ strictFilters: true }).parse("{{ a | b }}"), ParseError);
  const fileSystem = filesOf({ late: "\n {{ 1 | modulo: 0 }}", early: "{% if %}" });
  const error = await render("{% include 'late' %}", {}, { fileSystem }).catch((error) => error);
  assert.ok(error instanceof RenderError);
  assert.deepEqual({ ...error }, { file: "late", line: 2, column: 9 });
  assert.equal(error.message, "late:2:9: modulo: divided by 0\n  2 |  {{ 1 | modulo: 0 }}\n    |         ^");
  assert.equal(error.input, "\n {{ 1 | modulo: 0 }}");
  await assert.rejects(render("{% include 'early' %}", {}, { fileSystem }), { name: "ParseError", file: "early" });
});

test("wrong arguments are named", async () => {
  assert.throws(() => Liquid({ escape: "html" }), /one of doky, markdown, text/);
  assert.throws(() => Liquid({ limits: { turns: 1 } }), /no limit named turns/);
  assert.throws(() => Liquid({ limits: { nesting: 1001 } }), /from 0 to 1000/);
  assert.throws(() => Liquid({ limits: { memory: "1 GB" } }), /limits.memory must be a number/);
  assert.throws(() => Liquid({ globals: "shop" }), /globals option must be an object/);
  assert.throws(() => Liquid({ fileSystem: "views" }), /get\(path, parse\)/);
  assert.throws(() => Liquid().parse(5), /must be a string/);
  await assert.rejects(Liquid().render("{{ a }}"), /templates from parse/);
  await assert.rejects(Liquid().renderFile("a"), /fileSystem not enabled/);
});

test("escape keeps a value from acting as markup", async () => {
  const source = "{% capture c %}*{{ v }}*{% endcapture %}{{ c }} {{ v | raw }}";
  const shown = async (v, format) =>
    Doku.render(await render(source, { v }, { escape: format }), { format, color: false });
  assert.equal(await shown("*a*", "markdown"), "*a* a\n");
  assert.equal(await shown('@{"a"}@', "doky"), '*@{"a"}@* a\n');
  assert.equal(await render(source, { v: "\x1b" }, { escape: "text" }), "*^[* \x1b");
});

test("FileSystem adds its extension, and caches only if asked", async (t) => {
  const root = folderOf(t, { "page.liquid": "{% include 'parts/a' %}", "parts/a.liquid": "é{{ n }}" });
  const [fresh, cached] = [false, true].map((cache) =>
    Liquid({ fileSystem: new Liquid.FileSystem(root, { extname: "liquid", cache }) }),
  );
  const both = async () => [
    `${await fresh.renderFile("page", { n: 1 })}`,
    `${await cached.renderFile("page", { n: 1 })}`,
  ];
  assert.deepEqual(await both(), ["é1", "é1"]);
  fs.writeFileSync(path.join(root, "parts/a.liquid"), "new");
  assert.deepEqual(await both(), ["new", "é1"]);
  await assert.rejects(fresh.renderFile("gone"), { code: "ENOENT" });
  await assert.rejects(fresh.parseAndRender("{% include 'gone' %}"), (error) => error.cause.code === "ENOENT");
});

test("FileSystem stays inside its root", async (t) => {
  const folder = folderOf(t, { "views/..a": "inside", "views-old/a": "outside" });
  fs.symlinkSync(path.join(folder, "views-old"), path.join(folder, "views/link"), "junction");
  const engine = Liquid({ fileSystem: new Liquid.FileSystem(path.join(folder, "views")) });
  assert.equal(`${await engine.renderFile("b/../..a")}`, "inside");
  for (const name of ["../views-old/a", "b/../../views-old/a", "link/a"]) {
    await assert.rejects(engine.renderFile(name), /outside the template folder/);
  }
  await assert.rejects(engine.renderFile(path.join(folder, "views-old/a")), { code: "ENOENT" });
});

test("the highest limits leave room on a worker's stack", async () => {
  const work = async () => {
    const { parentPort, workerData } = require("node:worker_threads");
    const source =
      "{% for a in list %}{% capture b %}".repeat(500) +
      "{{ list.size }}" +
      "{% endcapture %}{{ b }}{% endfor %}".repeat(500);
    const fileSystem = { get: (_, parse) => parse("{% include 'self' %}", "self") };
    const engine = require(workerData)({ fileSystem, limits: { nesting: 1000, includeDepth: 1000 } });
    const deepest = (await engine.parseAndRender(source, { list: new Set([1]) })).read();
    parentPort.postMessage([deepest, await engine.renderFile("self").catch((error) => error.message)]);
  };
  const worker = new Worker(`(${work})()`, { eval: true, workerData: require.resolve("doku.js/liquid") });
  const [[deepest, refusal]] = await once(worker, "message");
  assert.equal(deepest, "1");
  assert.match(refusal, /limit is 1000/);
});

test("a worker can be ended in the middle of a render", async () => {
  const work = () => {
    const { parentPort, workerData } = require("node:worker_threads");
    const engine = require(workerData)({ limits: { loopTurns: Infinity } });
    const data = {
      get endless() {
        parentPort.postMessage("started");
        for (;;);
      },
    };
    engine.registerFilter("never", () => new Promise(() => {}));
    engine.parseAndRender("{{ list | never }}", { list: [] });
    engine.parseAndRender("{{ endless }}", data);
  };
  const worker = new Worker(`(${work})()`, { eval: true, workerData: require.resolve("doku.js/liquid") });
  await once(worker, "message");
  assert.equal(await worker.terminate(), 1);
  assert.equal(await render("{{ 1 }}"), "1");
});

test("the example report renders", async () => {
  const root = path.join(__dirname, "../examples/report");
  const engine = Liquid({ fileSystem: new Liquid.FileSystem(root), escape: "doky", strictVariables: true });
  const report = (await engine.renderFile("report.doky.liquid", require(path.join(root, "data.json")))).read();
  assert.match(Doku.render(report, { color: false }), /^║ Rye \| seeded +║ +310 ║ +4\.2 ║ +1302\.0 ║/m);
  assert.match(report, /Total: .*5870\.5/);
});
