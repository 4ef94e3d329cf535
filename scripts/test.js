// `npm test`: installs what is missing, builds the addon and the executable, and runs the Rust and Node tests.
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
 * @param {NodeJS.ProcessEnv} [env]
 */
function runOrExit(command, args, env) {
  const { status } = spawnSync(command, args, { cwd: root, env: { ...process.env, ...env }, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Tests reach the command through `support` or `terminal.js`. The install tests run what they have installed.
 * @param {string} file
 */
function mayRunCommand(file) {
  const source = fs.readFileSync(path.join(root, file), "utf8");
  return /\/support(?!\/install\.js)|\/terminal\.js/.test(source) && !path.basename(file).startsWith("install-");
}

installDevDependencies();
buildOrExit(["--bins"]);
runOrExit("cargo", ["test", "--locked"]);
const names = fs.readdirSync(path.join(root, "__test__")).filter((name) => name.endsWith(".test.js"));
const tests = names.map((name) => path.join("__test__", name));
runOrExit(process.execPath, ["--test", ...tests], { DOKU_COMMAND: "node" });
console.log("The command's tests again, on the executable");
runOrExit(process.execPath, ["--test", ...tests.filter(mayRunCommand)], { DOKU_COMMAND: "executable" });
