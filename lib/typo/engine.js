// The Rust half of typo (src/node/typo.rs), and what its callers share.
"use strict";

/**
 * What is left of a template for JavaScript to finish, as one flat list of:
 * - a string: finished text;
 * - a number n, a value, then n pairs of helper name and data: a tag;
 * - `true`: the start of a block;
 * - `false`, a helper name and data: its end.
 * @typedef {any[]} Plan
 */

/** @typedef {Record<string, Function | undefined>} Helpers */

/**
 * @type {{
 *   plan(source: string, values: unknown, helpers: Helpers, replacesStyles: boolean): string | Plan,
 *   style(name: string, text: string, inBlock: boolean): string | null,
 *   strip(text: string): string,
 *   rgb(text: string, hex: string, background: boolean, inBlock: boolean): string | null,
 *   parseHex(hex: string): number[] | null,
 *   nearest(red: number, green: number, blue: number): number,
 *   palette(): number[][],
 *   image(path: string, options: Record<string, number>, columns: number): string | null,
 *   ascii(text: string, style: string, columns: number): string,
 * }}
 */
const engine = require("../native.js").typoEngine();

/** Marks the `this` of a helper that was called for a block. */
const IN_BLOCK = Symbol("in block");

/** @param {unknown} value */
const toText = (value) => (value == null ? "" : `${value}`);

/** The width of standard output, else `COLUMNS`, else 80. */
function terminalColumns() {
  const columns = process.stdout.columns || Number(process.env.COLUMNS);
  return columns >= 1 ? columns : 80;
}

module.exports = { engine, IN_BLOCK, toText, terminalColumns };
