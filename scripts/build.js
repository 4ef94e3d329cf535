// Builds the addon into native/. Arguments go to cargo: `--profile quick` rebuilds faster.
// DOKU_PROFILE names the profile where npm runs the build and arguments cannot be passed.
// It runs during git installs, where there are no devDependencies: Node built-ins only.
"use strict";
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");

/**
 * @param {string[]} cargoArgs
 * @param {{ subcommand?: "build" | "zigbuild", env?: NodeJS.ProcessEnv }} [options]
 * @returns {string} the path of the library that cargo made
 */
function compile(cargoArgs, { subcommand = "build", env } = {}) {
  const args = [subcommand, "--lib", "--locked", "--message-format=json-render-diagnostics", ...cargoArgs];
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
  const library = cargo.stdout
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line))
    .filter((message) => message.target?.name === "doku")
    .flatMap((message) => message.filenames ?? [])
    .find((file) => /\.(so|dylib|dll)$/.test(file));
  if (!library) throw new Error("cargo built no dynamic library");
  return library;
}

/** @param {string[]} cargoArgs */
function build(cargoArgs) {
  const hasProfile = cargoArgs.some((arg) => /^--(profile|release)\b/.test(arg));
  const profile = hasProfile ? [] : ["--profile", process.env.DOKU_PROFILE || "release"];
  const library = compile([...profile, ...cargoArgs]);
  const addon = path.join(root, "native", `doku.${process.platform}-${process.arch}.node`);
  fs.mkdirSync(path.dirname(addon), { recursive: true });
  // Writing over the old file would crash a viewer that has it loaded.
  fs.copyFileSync(library, `${addon}.${process.pid}`);
  fs.renameSync(`${addon}.${process.pid}`, addon);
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
module.exports = { compile, buildOrExit };
