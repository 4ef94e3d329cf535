// doku.js/liquid against liquidts and liquidjs, through each one's JavaScript API with plain JavaScript data.
"use strict";
const assert = require("node:assert/strict");
const { medians, printTable } = require("./measure.js");

const ROUNDS = 7;
/** For the workloads that take liquidjs seconds. */
const FEW_ROUNDS = 3;

/** @type {(name: string) => any} without their types, which are not ours to check */
const requirePeer = require;

/** @param {number} count */
const products = (count) =>
  Array.from({ length: count }, (_, i) => ({
    title: `Product number ${i}`,
    vendor: ["acme", "globex", "initech"][i % 3],
    price: 100 + (i % 900),
    available: i % 4 !== 0,
  }));

// These two keep to what liquidts gets right, so that all outputs can be equal.
const LOOP = `{% for product in products %}{{ forloop.index }}. {{ product.title | upcase }} by \
{{ product.vendor | capitalize | append: " Inc" }}: {{ product.price | times: 2 | plus: 5 }}\
{% if product.available %} in stock{% else %} sold out{% endif %}\n{% endfor %}`;
const SMALL = `Hello {{ user.name | capitalize }}, you have {{ count }} new {% if count == 1 %}message{% else %}\
messages{% endif %} in {{ folder | upcase }}.`;

/** @param {string} filter */
const lookUp = (filter) => `{% for x in r %}{% assign m = r | ${filter} %}{% endfor %}{{ m | json }}`;
const CAPTURE = "{% for x in r %}{% capture s %}{{ s }}<li>{{ x.name }}</li>{% endcapture %}{% endfor %}{{ s }}";
const PREPEND = "{% for x in r %}{% assign s = s | prepend: x.name | prepend: ', ' %}{% endfor %}{{ s }}";

/** @param {number} count */
const table = (count) => ({ r: Array.from({ length: count }, (_, id) => ({ id, name: `Row number ${id}` })) });

/**
 * @typedef {object} Workload
 * @property {string} name
 * @property {string} source
 * @property {object} data
 * @property {number} renders
 * @property {number} [rounds]
 * @property {boolean} [isBeyondLiquidts] it lacks the filter, or forgets what a loop's turn has set
 */

/** @returns {Workload[]} */
function workloads() {
  const inbox = { user: { name: "mina" }, count: 3, folder: "inbox" };
  return [
    { name: "10,000-turn loop with filters", source: LOOP, data: { products: products(10_000) }, renders: 1 },
    { name: "small template, 20,000 renders", source: SMALL, data: inbox, renders: 20_000 },
    {
      name: "one field of 100,000 rows, 2,000 renders",
      source: "{{ shop.name }}",
      data: { shop: { name: "Corner", products: products(100_000) } },
      renders: 2_000,
    },
    ...[
      { name: "where in a loop, 2,000 rows", source: lookUp("where: 'id', x.id"), data: table(2_000) },
      { name: "find in a loop, 2,000 rows", source: lookUp("find: 'id', x.id"), data: table(2_000) },
      { name: "map in a loop, 2,000 rows", source: lookUp("map: 'name'"), data: table(2_000) },
      { name: "text built by capture, 40,000 rows", source: CAPTURE, data: table(40_000) },
      { name: "text built by prepend, 40,000 rows", source: PREPEND, data: table(40_000) },
    ].map((workload) => ({ ...workload, renders: 1, rounds: FEW_ROUNDS, isBeyondLiquidts: true })),
  ];
}

/**
 * Each contender parses once, and gives a function that renders as often as the workload says.
 * @param {Workload} workload
 * @returns {(() => Promise<string>)[]} ours, liquidjs with promises, liquidjs without, liquidts if it can
 */
function contenders({ source, data, renders, isBeyondLiquidts }) {
  /** @param {any} engine */
  const withWriter = (engine) => {
    const template = engine.parse(source);
    return async () => {
      let text = "";
      for (let i = 0; i < renders; i++) text = (await engine.render(template, data)).read();
      return text;
    };
  };
  const liquidjs = new (requirePeer("liquidjs").Liquid)();
  const parsed = liquidjs.parse(source);
  return [
    withWriter(require("../lib/liquid/index.js")()),
    async () => {
      let text = "";
      for (let i = 0; i < renders; i++) text = await liquidjs.render(parsed, data);
      return text;
    },
    async () => {
      let text = "";
      for (let i = 0; i < renders; i++) text = liquidjs.renderSync(parsed, data);
      return text;
    },
    ...(isBeyondLiquidts ? [] : [withWriter(requirePeer("liquidts").default())]),
  ];
}

/**
 * The median milliseconds of each job.
 * @param {(() => Promise<unknown>)[]} jobs
 */
async function medianTimes(jobs, rounds = ROUNDS) {
  const timed = jobs.map((job) => async () => {
    const start = performance.now();
    await job();
    return performance.now() - start;
  });
  return Object.values(await medians(rounds, Object.fromEntries(timed.entries())));
}

/** @param {number} time */
const inMs = (time) => `${time.toFixed(1)} ms`;

async function compare() {
  const rows = [["", "doku.js", "liquidts", "ratio", "liquidjs", "ratio"]];
  for (const workload of workloads()) {
    const jobs = contenders(workload);
    const expected = await jobs[0]();
    assert.notEqual(expected, "");
    for (const job of jobs.slice(1)) assert.equal(await job(), expected);
    const [ours, withPromises, without, liquidts] = await medianTimes(jobs, workload.rounds);
    const against = (/** @type {number} */ theirs) => [inMs(theirs), `${(theirs / ours).toFixed(1)}x`];
    const original = workload.isBeyondLiquidts ? ["", ""] : against(liquidts);
    rows.push([workload.name, inMs(ours), ...original, ...against(Math.min(withPromises, without))]);
  }
  printTable("Liquid, medians (liquidjs: the faster of render and renderSync)", rows);
}

async function scale() {
  const engine = require("../lib/liquid/index.js")();
  const block = (/** @type {unknown} */ _, /** @type {number} */ i) => `{% block b${i} %}{{ n }}{% endblock %}`;
  /** @type {Record<string, (size: number) => [string, object]>} */
  const shapes = {
    "loop turns": (size) => [LOOP, { products: products(size) }],
    blocks: (size) => [Array.from({ length: size }, block).join(""), { n: 1 }],
    capture: (size) => [CAPTURE, table(size)],
    prepend: (size) => [PREPEND, table(size)],
  };
  const rows = [["", "10,000", "100,000", "ratio"]];
  for (const [name, make] of Object.entries(shapes)) {
    const jobs = [make(10_000), make(100_000)].map(
      ([source, data]) =>
        () =>
          engine.render(engine.parse(source), data),
    );
    const [small, large] = await medianTimes(jobs);
    rows.push([name, inMs(small), inMs(large), `${(large / small).toFixed(1)}x`]);
  }
  printTable("Growth of parse and render", rows);
}

module.exports = async function run() {
  await compare();
  await scale();
};

if (require.main === module) module.exports();
