// Choosing a platform to compile for, and getting the tools for it.
"use strict";
const { spawnSync } = require("node:child_process");
const path = require("node:path");
const { PLATFORMS } = require("../../lib/platforms.js");

const root = path.join(__dirname, "..", "..");

/** @param {string} name */
function platformNamed(name) {
  const platform = PLATFORMS.find((candidate) => candidate.name === name);
  if (platform) return platform;
  throw new Error(`unknown platform "${name}": use one of ${PLATFORMS.map((known) => known.name).join(", ")}`);
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {string} advice
 */
function runOrAdvise(command, args, advice) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", "ignore", "inherit"] });
  if (status !== 0) throw new Error(`"${command} ${args.join(" ")}" failed: ${advice}`);
}

/**
 * Installs the standard library for a Rust target.
 * @param {string} triple
 */
function addTarget(triple) {
  runOrAdvise("rustup", ["target", "add", triple], "pass --no-rustup if rustup does not manage Rust");
}

function requireZig() {
  runOrAdvise("cargo", ["zigbuild", "--help"], 'install it with "pip install cargo-zigbuild ziglang"');
}

module.exports = { addTarget, platformNamed, requireZig };
