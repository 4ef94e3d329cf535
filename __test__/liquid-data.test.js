// JavaScript values as template data.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { inspect } = require("node:util");
const vm = require("node:vm");
const Liquid = require("doku.js/liquid");

process.env.TZ = "America/New_York";

/** A template's later renders read their variables ahead, so each check is made both ways. */
async function assertRenders(source, data, expected, options) {
  const engine = Liquid(options);
  const template = engine.parse(source);
  for (const way of ["first", "later"]) assert.equal((await engine.render(template, data)).read(), expected, way);
}

class Person {
  #name;
  constructor(name) {
    this.#name = name;
  }
  get name() {
    return this.#name;
  }
  greet() {
    throw new Error("a template called a method");
  }
}

test("primitives", async () => {
  const data = { a: 1.5, b: 2n ** 70n, c: 7n, d: Symbol("d"), e: NaN, f: -0, g: "日😀\0".repeat(50), "h\0i": true };
  await assertRenders(
    "{{ a }} {{ b }} {{ c | plus: 1 }} [{{ d }}] {{ e }} {{ f }}",
    data,
    `1.5 ${2n ** 70n} 8 [] NaN 0`,
  );
  await assertRenders("{{ g }}{{ g.size }}{{ ['h\0i'] }}", data, `${data.g}150true`);
  for (let length = 118; length < 130; length++) {
    const text = `${"a".repeat(length)}😀`;
    await assertRenders(`{{ ['${text}'] }}`, { [text]: text }, text);
  }
});

test("class instances show their getters, and are not empty", async () => {
  const people = [new Person("Bo"), new Person("Al")];
  await assertRenders("{{ people | sort: 'name' | map: 'name' | join }}", { people }, "Al Bo");
  await assertRenders("{% assign p = p | default: 1 %}{{ p.name }}[{{ p.greet }}]", { p: people[0] }, "Bo[]");
  await assertRenders("{{ name }}", people[1], "Al");
  await assertRenders(
    "{{ url }} {{ url.host }}",
    { url: new URL("https://example.com/a") },
    "https://example.com/a example.com",
  );
});

test("maps, sets, typed arrays, proxies and other realms", async () => {
  const map = new Map()
    .set("a", 1)
    .set("keys", 2)
    .set(3, new Set([4]));
  await assertRenders(
    "{{ m.a }}{{ m.keys }}{{ m[3] }}{{ m.size }} {{ m | json }}",
    { m: map },
    '1243 {"a":1,"keys":2,"3":[4]}',
  );
  for (const list of [new Set([1, 2]), Uint8Array.of(1, 2), new Proxy([1, 2], {}), vm.runInNewContext("[1, 2]")]) {
    await assertRenders("{% for n in list %}{{ n }}{% endfor %} {{ list.size }}{{ list.last }}", { list }, "12 22");
  }
  for (const o of [vm.runInNewContext("({})"), Object.create(null)]) {
    await assertRenders("{{ o }}{{ o | default: 'empty' }}", { o }, "{}empty");
  }
});

test("dates are shown in the local zone", async () => {
  const data = { d: new Date("2024-07-01T02:00:00Z"), bad: new Date(NaN) };
  await assertRenders(
    "{{ d }}|{{ d | json }}|{{ bad }}",
    data,
    '2024-06-30 22:00:00 -0400|"2024-07-01T02:00:00.000Z"|',
  );
  await assertRenders("{{ '2024-01-01' | date: '%s %z' }}", {}, "1704085200 -0500");
  await assertRenders("{{ '2021-03-14 02:30' | date: '%R %z' }}", {}, "03:30 -0400");
});

test("cycles", async () => {
  const ring = () => {
    const node = { id: 1 };
    return Object.assign(node, { next: node });
  };
  const data = { a: ring(), b: ring(), list: [] };
  data.both = [data.a, data.b];
  data.list.push(data.list);
  await assertRenders("{{ a.next.next.id }} {{ a }}", data, '1 {"id"=>1, "next"=>{...}}');
  await assertRenders("{% if a == b %}same{% endif %} {{ both | uniq | size }}", data, "same 1");
  for (const source of ["{{ list }}", "{{ list | join }}", "{{ a | json }}"]) {
    await assert.rejects(Liquid().parseAndRender(source, data), /^RenderError: .*(contains itself|circular)/);
  }
});

test("the language's machinery is out of reach", async () => {
  const data = { o: {}, a: [], s: "s", p: new Person("x"), f: Person, all: [{}] };
  for (const name of ["constructor", "__proto__", "prototype", "toString", "__defineGetter__"]) {
    const paths = [name, ...["o", "a", "s", "p", "f"].flatMap((root) => [`${root}.${name}`, `${root}['${name}']`])];
    await assertRenders(paths.map((path) => `{% if ${path} %}${path}{% endif %}`).join(""), data, "");
    await assertRenders(`{{ all | map: '${name}' | compact | size }}{% assign ${name} = 1 %}{{ ${name} }}`, data, "01");
  }
  await assertRenders("{{ car.constructor }}", { car: { constructor: "Lotus" } }, "Lotus");
});

test("only what the template names is read, once each time", async () => {
  const reads = [];
  const watched = (target) => new Proxy(target, { get: (_, key) => (reads.push(key), target[key]) });
  const data = watched({ shop: watched({ name: "n", rows: [] }), on: false, unused: 1, other: 2 });
  await assertRenders("{{ shop.name }}{% if on and other %}{{ unused }}{% endif %}", data, "n");
  assert.deepEqual(reads, ["shop", "name", "on", "shop", "name", "on"]);
});

test("a template's own variables hide the data's", async () => {
  const source = "{{ a.b }}{% assign a = c %}{{ a.b }}{% increment n %}{{ n }}{% for a in l %}{{ a }}{% endfor %}";
  await assertRenders(source, { a: { b: 1 }, c: { b: 2 }, n: 5, l: [7] }, "12567");
  await assertRenders("{{ a }}".repeat(30), { a: 1 }, "1".repeat(30));
});

test("a getter's exception is the cause of an error at its place", async () => {
  const cause = new Error("no stock");
  const data = {
    item: {
      get stock() {
        throw cause;
      },
    },
  };
  const engine = Liquid();
  const template = engine.parse("\n{{ item.stock }}");
  for (let i = 0; i < 2; i++) {
    await assert.rejects(engine.render(template, data), { cause, line: 2, column: 4, message: /no stock/ });
  }
});

test("objects outlast the pauses of a long render", async () => {
  const rows = Array.from({ length: 10_000 }, (_, id) => ({ id }));
  const source = "{% assign back = rows | reverse %}{% for row in back %}{{ row.id }},{% endfor %}{{ back[0].id }}";
  await assertRenders(source, { rows }, `${rows.map((row) => row.id).reverse()},9999`);
});

test("list filters give the same whether JavaScript or the engine reads the rows", async () => {
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const values = [undefined, null, false, true, 0, -0, 1, 1.5, NaN, 2 ** 60, "", "1", "é", "\ud800", "\ufffd", [1], {}];
  const rare = [1n, 2n ** 70n, Symbol("s"), new Date(5), new Date(NaN), new Date(8e15), () => 1, new Set([1])];
  const oddRows = [null, "name", [{ name: 1 }], new Map([["name", 1]]), new Date(5), Person, new Proxy([], {})];
  const searches = ["where", "reject", "find", "find_index", "has"].map((name) => `${name}: f, v`);
  const engine = Liquid();
  engine.registerFilter("seen", (value) => inspect(value, { depth: 3 }));
  for (let round = 0; round < 600; round++) {
    const field = pick(["name", "name", "size", "constructor", "greet"]);
    const value = () => pick(round % 3 ? values : [...values, ...rare]);
    const row = () => pick([{ [field]: value() }, new Person(value()), { __proto__: null, [field]: value() }]);
    const rows = Array.from({ length: pick([0, 1, 5, 40]) }, row).concat(round % 5 ? [] : [pick(oddRows)]);
    const filter = pick(["map: f", "sum: f", "where: f", "reject: f", ...searches]);
    const data = { rows: pick([rows, new Set(rows), new Proxy(rows, {})]), f: field, v: value() };
    const show = "{{ m | seen }} {{ m.size }}{{ m.length }} {{ m | append: '' }} {{ m | map: f | seen }}";
    // `slice` makes a list that the engine holds.
    const [scanned, read] = await Promise.all(
      ["rows", "rows | slice: 0, 99"].map((list) =>
        engine.parseAndRender(`{% assign m = ${list} | ${filter} %}${show}`, data).then(String, (error) => error.name),
      ),
    );
    assert.equal(scanned, read, `${filter} ${inspect(data)}`);
  }
});
