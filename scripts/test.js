// `npm test`: installs what is missing, builds the addon, and runs the Rust and Node tests.
"use strict";
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { buildOrExit } = require("./build.js");
const { installDevDependencies } = require("./dev-dependencies.js");

const root = path.join(__dirname, "..");

/**
 * @param {string} command
 * @param {string[]} args
 */
function runOrExit(command, args) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

installDevDependencies();
buildOrExit([]);
runOrExit("cargo", ["test", "--locked"]);
const tests = fs.readdirSync(path.join(root, "__test__")).filter((name) => name.endsWith(".test.js"));
runOrExit(process.execPath, ["--test", ...tests.map((name) => path.join("__test__", name))]);
