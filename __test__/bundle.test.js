// A program that uses doku, bundled by esbuild and then moved.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { buildSync } = require("esbuild");
const { workspace } = require("./support");

const PROGRAM = `import Doku from "doku.js"; new Doku("@{shrug}@");`;

/** Runs the bundle in another folder, where doku.js is installed. */
function runBundled(t, options) {
  const name = options.format === "esm" ? "bundle.mjs" : "bundle.js";
  const entryPoints = [workspace(t, { "program.js": PROGRAM }).at("program.js")];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: "node", write: false, ...options });
  return workspace(t, { [name]: outputFiles[0].text }).pipe([process.execPath, name]);
}

for (const format of ["cjs", "esm"]) {
  test(`with doku.js external, the ${format} bundle works`, (t) => {
    const { stdout, stderr } = runBundled(t, { format, external: ["doku.js"] });
    assert.deepEqual([stdout, stderr], ["¯\\_(ツ)_/¯\n", ""]);
  });

  test(`with doku.js inside the ${format} bundle, the error says to make it external`, (t) => {
    const js = `import { createRequire } from "node:module"; const require = createRequire(import.meta.url);`;
    for (const banner of format === "esm" ? [{ js }, {}] : [{}]) {
      const { stderr } = runBundled(t, { format, banner });
      assert.match(stderr, /^It has been bundled.*Mark doku\.js as external/m);
      assert.match(stderr, /code: 'ERR_DOKU_NO_BINARY'/);
    }
  });
}
