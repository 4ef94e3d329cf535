// The loader's error. This file requires nothing, since some bundles cannot.
"use strict";

const BUNDLED =
  "It has been bundled, and a bundle cannot hold the binary. Mark doku.js as external, by each name that you " +
  'load (such as "doku" or "doku.js/liquid"), and install it beside the bundle.';

/** @param {string[]} lines */
const loaderError = (lines) => Object.assign(new Error(lines.join("\n")), { code: "ERR_DOKU_NO_BINARY" });

module.exports = { BUNDLED, loaderError };
