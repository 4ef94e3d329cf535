// What sets the executable apart. `npm test` runs the command's other tests on it too.
"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { test } = require("node:test");
const { EXECUTABLE } = require("../scripts/build.js");
const { workspace } = require("./support");

const skip = process.env.DOKU_COMMAND !== "executable" && "DOKU_COMMAND is not executable";

test("it runs with no Node to be found, and holds nothing of napi", { skip }, () => {
  const { stdout } = spawnSync(EXECUTABLE, ["--format", "doky"], { input: "@{shrug}@", env: {}, encoding: "utf8" });
  assert.equal(stdout, "¯\\_(ツ)_/¯\n");
  assert.equal(fs.readFileSync(EXECUTABLE).includes("napi_"), false);
});

test("it is what the tests run as doku", { skip: skip || process.platform !== "linux" }, (t) => {
  const space = workspace(t);
  for (const { stdout } of [space.print(["/proc/self/maps"]), space.pipe(["sh", "-c", "doku /proc/self/maps"])]) {
    assert.ok(stdout.includes(fs.realpathSync(EXECUTABLE)), stdout);
  }
});
