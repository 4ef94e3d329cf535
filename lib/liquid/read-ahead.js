// Reads the variables that a render is sure to need, and starts it. See src/template/liquid/read_ahead.rs.
"use strict";
const { GUARDED_NAMES } = require("./data.js");
const { native } = require("./native.js");

/** @typedef {import("./native.js").Handle} Handle */

/** How many names of each path were followed crosses as one number, in digits of this base. */
const BASE = 16;

/**
 * @param {Handle} template
 * @returns {string[][]}
 */
function planReads(template) {
  return native.prefetchPaths(template).map((names) => {
    const guarded = names.findIndex((name) => GUARDED_NAMES.includes(name));
    // A string that has been a key is quicker to look up.
    return names
      .slice(0, Math.min(guarded < 0 ? BASE : guarded, BASE - 1))
      .map((name) => Object.keys({ [name]: 0 })[0]);
  });
}

/**
 * @param {Handle} options
 * @param {Handle} page
 * @param {unknown} data
 * @param {unknown} globals
 * @param {boolean} inChunks
 * @param {string[][]} plan
 */
function startWithReads(options, page, data, globals, inChunks, plan) {
  const values = new Array(plan.length);
  let progress = 0;
  for (let index = 0, unit = 1; index < plan.length; index++, unit *= BASE) {
    const names = plan[index];
    /** @type {any} */
    let value = data;
    try {
      for (let step = 0; step < names.length && typeof value === "object" && value !== null; step++) {
        const field = value[names[step]];
        if (field === undefined || typeof field === "function") break;
        value = field;
        progress += unit;
      }
    } catch {
      // Rust goes on from here, meets the same exception and knows its place.
    }
    values[index] = value;
  }
  return native.start(options, page, data, globals, inChunks, progress, ...values);
}

module.exports = { planReads, startWithReads };
