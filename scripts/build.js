// Builds the addon into native/. Arguments go to cargo: `--profile quick` rebuilds faster, and
// `--bins` puts the executable there too.
// DOKU_PROFILE names the profile where npm runs the build and arguments cannot be passed.
// It runs during git installs, where there are no devDependencies: Node built-ins only.
"use strict";
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");
const EXECUTABLE = path.join(root, "native", process.platform === "win32" ? "doku.exe" : "doku");

/**
 * @param {string[]} cargoArgs with `--lib`, `--bins` or both
 * @param {{ subcommand?: "build" | "zigbuild", env?: NodeJS.ProcessEnv }} [options]
 * @returns {string[]} the path of what cargo made for each of these, in their order
 */
function compileTargets(cargoArgs, { subcommand = "build", env } = {}) {
  const args = [subcommand, "--locked", "--message-format=json-render-diagnostics", ...cargoArgs];
  const cargo = spawnSync("cargo", args, {
    cwd: root,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (cargo.error) {
    throw new Error(`building from source needs Rust 1.88 or later, but cargo did not start: ${cargo.error.message}`);
  }
  if (cargo.status !== 0) throw new Error(`cargo ${subcommand} failed`);
  const artifacts = cargo.stdout
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line))
    .filter((message) => ["doku", "doku_addon"].includes(message.target?.name));
  const made = new Map([
    ["--lib", artifacts.flatMap(({ filenames }) => filenames ?? []).find((file) => /\.(so|dylib|dll)$/.test(file))],
    ["--bins", artifacts.find(({ executable }) => executable)?.executable],
  ]);
  const targets = cargoArgs.filter((arg) => made.has(arg));
  const missing = targets.find((target) => !made.get(target));
  if (missing) throw new Error(`cargo built nothing for ${missing}`);
  return targets.map((target) => made.get(target));
}

/**
 * @param {string[]} cargoArgs
 * @returns {string} the path of the addon that cargo made
 */
function compile(cargoArgs) {
  return compileTargets(["--lib", ...cargoArgs])[0];
}

/**
 * @param {string} source
 * @param {string} file
 */
function install(source, file) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  // Writing over the old file would crash a viewer that has it loaded.
  fs.copyFileSync(source, `${file}.${process.pid}`);
  fs.renameSync(`${file}.${process.pid}`, file);
}

/** @param {string[]} cargoArgs */
function build(cargoArgs) {
  const hasProfile = cargoArgs.some((arg) => /^--(profile|release)\b/.test(arg));
  const profile = hasProfile ? [] : ["--profile", process.env.DOKU_PROFILE || "release"];
  const [library, executable] = compileTargets(["--lib", ...profile, ...cargoArgs]);
  install(library, path.join(root, "native", `doku.${process.platform}-${process.arch}.node`));
  if (executable) install(executable, EXECUTABLE);
}

/** @param {string[]} cargoArgs */
function buildOrExit(cargoArgs) {
  try {
    build(cargoArgs);
  } catch (error) {
    console.error(`doku: ${/** @type {Error} */ (error).message}`);
    process.exit(1);
  }
}

if (require.main === module) buildOrExit(process.argv.slice(2));
module.exports = { EXECUTABLE, buildOrExit, compile, compileTargets };
