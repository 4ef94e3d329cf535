// What the loader does when no binary in the usual places loads.
"use strict";
const { existsSync, readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { BUNDLED, loaderError } = require("./loader-error.js");
const { PLATFORMS, hostPlatform } = require("./platforms.js");

/** @typedef {{ file: string, reason: string, code: string }} Failure a binary that is there and did not load */

/** For each runtime's refusal to load native code, the flag that allows it. */
const REFUSALS = new Map([
  ["ERR_DLOPEN_DISABLED", "Native addons are disabled. With --permission, add --allow-addons; otherwise drop --no-addons."],
  ["NotCapable", "Deno needs permission to load native code. Add --allow-ffi."],
]);

/** @param {import("./platforms.js").Platform | undefined} platform */
function advice(platform) {
  // Only Node's own loader gives a module its file name.
  const { filename } = /** @type {{ filename?: string }} */ (module);
  if (!filename) return BUNDLED;
  const root = join(dirname(filename), "..");
  if (existsSync(join(root, "Cargo.toml"))) return `Build it: run "npm run build" in ${root}.`;
  if (!JSON.parse(readFileSync(join(root, "package.json"), "utf8")).optionalDependencies) {
    return (
      "This copy comes from git or from a checkout's tarball, so its binary is built as it is packed. " +
      "Install it from git again without --ignore-scripts, or pack it on this platform."
    );
  }
  if (!platform) {
    return (
      `There are prebuilt binaries for ${PLATFORMS.map(({ name }) => name).join(", ")}. ` +
      "Elsewhere, install doku.js from its git repository, which builds it with Rust."
    );
  }
  return (
    `It comes in the optional dependency ${platform.packageName}. Install again with optional dependencies ` +
    '("npm install --include=optional"). If node_modules or the lock file was made on another platform, ' +
    "delete it first."
  );
}

/**
 * @param {Failure[]} failures
 * @returns {unknown} the addon, where only the package manager knows its place (Yarn Plug'n'Play)
 */
function resolveOrExplain(failures) {
  const refusal = failures.map(({ code }) => REFUSALS.get(code)).find(Boolean);
  if (refusal) throw loaderError(["doku.js is not allowed to load its binary.", refusal]);
  const platform = hostPlatform();
  try {
    if (platform) return require(`${platform.packageName}/doku.node`);
  } catch {
    // Missing, or one of the failures already.
  }
  const host = platform?.name ?? `${process.platform}-${process.arch}`;
  const lines = [
    failures.length > 0 ? `doku.js cannot load its binary for ${host}.` : `doku.js has no binary for ${host}.`,
    ...failures.map(({ file, reason }) => `  ${reason.includes(file) ? reason : `${file}: ${reason}`}`),
    advice(platform),
  ];
  throw loaderError(lines);
}

module.exports = { resolveOrExplain };
