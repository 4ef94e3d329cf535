// `npm run lint:targets`: runs clippy for other platforms, so that code under `cfg` is checked on any machine.
"use strict";
const { spawnSync } = require("node:child_process");
const path = require("node:path");
const { parseArgs } = require("node:util");
const { addTarget, platformNamed } = require("./release/targets.js");

/** One platform of each system. */
const DEFAULT_PLATFORMS = ["win32-x64", "darwin-arm64", "linux-arm64-gnu"];
/** Nothing is linked, so the build scripts of these C libraries are skipped, and no cross compiler is needed. */
const C_LIBRARIES = ["onig", "lzma", "zstd"];

/** @param {import("../lib/platforms.js").Platform} platform */
function lint({ name, triple }) {
  const skipped = C_LIBRARIES.flatMap((library) => ["--config", `target.${triple}.${library}.rustc-link-lib=[]`]);
  const args = ["clippy", "--locked", "--all-targets", "--target", triple, ...skipped, "--", "-D", "warnings"];
  const { status } = spawnSync("cargo", args, { cwd: path.join(__dirname, ".."), stdio: "inherit" });
  if (status !== 0) throw new Error(`clippy failed for ${name}`);
  console.log(`${name}: clean`);
}

try {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { "no-rustup": { type: "boolean" } } });
  for (const platform of (positionals.length > 0 ? positionals : DEFAULT_PLATFORMS).map(platformNamed)) {
    if (!values["no-rustup"]) addTarget(platform.triple);
    lint(platform);
  }
} catch (error) {
  console.error(`lint:targets: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
