// The manual's table of differences from liquidts, held against both engines.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const Liquid = require("doku.js/liquid");
const liquidts = require("liquidts").default;

const FILES = { p: "[{{ p }}]", set: "{% assign n = 0 %}" };
const WORDS = { "An error": Error, Nothing: "" };

/** A cell that is one code span gives its text, and one that is advice gives nothing. */
const read = (cell) => WORDS[cell] ?? /^`([^`]*)`$/.exec(cell)?.[1].replaceAll("\\|", "|").replaceAll("\\n", "\n");

async function render(makeEngine, source) {
  const engine = makeEngine({ fileSystem: { get: async (name, parse) => parse(FILES[name], name) } });
  const data = { a: [1, 2, 3], nested: [[1, 2], [3]], o: { x: 1, y: 2 }, n: 5 };
  try {
    return (await engine.parseAndRender(source, data)).read();
  } catch {
    return Error;
  }
}

test("each listed difference from liquidts is real, and its rewrite gives the old result", async () => {
  const manual = fs.readFileSync(path.join(__dirname, "../docs/liquid.md"), "utf8");
  const section = manual.split("### Differences from liquidts")[1].split("\n## ")[0];
  const rows = section.match(/^\| `.*/gm).map((row) => row.slice(2, -2).split(" | ").map(read));
  assert.ok(rows.length > 30);
  for (const [source, before, now, rewritten] of rows) {
    assert.deepEqual([await render(liquidts, source), await render(Liquid, source)], [before, now], source);
    if (rewritten !== undefined) assert.equal(await render(Liquid, rewritten), before, rewritten);
  }
});
