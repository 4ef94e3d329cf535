// Loads the addon: a local build if there is one, else the platform package's.
// Every start pays for this file, so it only probes paths; the rest is in native-fallback.js.
"use strict";
try {
  require("node:fs");
} catch {
  // An ES module that esbuild made has no `require`.
  const { BUNDLED, loaderError } = require("./loader-error.js");
  throw loaderError(["doku.js cannot look for its binary.", BUNDLED]);
}
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const host = `${process.platform}-${process.arch}`;
// Asking which libc this is costs milliseconds. There is no need: older package managers
// install both packages, and glibc always refuses the musl one, so that one goes first.
const suffixes = process.platform === "linux" ? ["-musl", "-gnu"] : [""];

/** @returns {{ local: string, folders: string[] } | undefined} nothing in a bundle that cannot say where it is */
function places() {
  try {
    const local = join(__dirname, "..", "native", `doku.${host}.node`);
    return { local, folders: require.resolve.paths("doku.js") ?? [] };
  } catch {
    return undefined;
  }
}

/** @returns {any} the addon's exports */
function load() {
  /** @type {import("./native-fallback.js").Failure[]} */
  const failures = [];
  /** @param {string} file */
  const open = (file) => {
    const addon = { exports: {} };
    try {
      // Under a permission model, this throws for a folder that may not be read.
      if (!existsSync(file)) return undefined;
      process.dlopen(addon, file);
      return addon.exports;
    } catch (error) {
      const { message, name, code } = /** @type {NodeJS.ErrnoException} */ (error);
      failures.push({ file, reason: message, code: code ?? name });
      return undefined;
    }
  };

  const search = places();
  const local = search && open(search.local);
  if (local) return local;
  for (const folder of search?.folders ?? []) {
    for (const suffix of suffixes) {
      const prebuilt = open(join(folder, `doku.js-${host}${suffix}`, "doku.node"));
      if (prebuilt) return prebuilt;
    }
  }
  return require("./native-fallback.js").resolveOrExplain(failures);
}

module.exports = load();
