// The functions of src/node/liquid. Each is called as a method, and finds its helpers on `this`.
"use strict";
const { describe, makeError } = require("./errors.js");
const { hasHeapRoom } = require("./heap.js");
const { scanRows } = require("./rows.js");

/**
 * @typedef {{ readonly opaque: unique symbol }} Handle something that lives in Rust
 * @typedef {unknown[] & { session?: Handle }} Roots keeps a paused render's objects alive
 * @typedef {string | any[]} Step a task's text, or its next request
 * @typedef {[owner: number, index: number] | undefined} Callback
 * @typedef {{ filter(name: string): Callback, next?(): number | undefined, tag?(depth: number): Callback }} Hooks
 * @typedef {[type: "tag" | "output" | "html", name: string, args: string, value: string, raw: string,
 *   line: number]} Row
 *
 * @typedef {object} Native
 * @property {(settings: object) => Handle} options
 * @property {() => number[]} defaultLimits
 * @property {(handle: Handle) => void} release
 * @property {(options: Handle, text: string, name: string, hooks?: Hooks) => Handle} parse
 * @property {(options: Handle, text: string, name: string) => [Handle, Row[]]} tokenize
 * @property {(lexed: Handle, hooks: Hooks, depth: number, onlyOne: boolean) => Handle} parseTokens
 * @property {(template: Handle) => string[][]} prefetchPaths
 * @property {(options: Handle, page: Handle | Handle[], data: unknown, globals: unknown, inChunks: boolean,
 *   progress: number, ...values: unknown[]) => string | [Handle, Roots, Step]} start
 * @property {(roots: Roots, task: number, answer: number, value?: unknown) => Step} resume
 * @property {(roots: Roots, scope: number, task: number, body: Handle | Handle[], inChunks: boolean) => void} spawn
 * @property {(roots: Roots, scope: number, text: string, allowOperators: boolean, atRoot: boolean) => any} evaluate
 * @property {(text: string) => any} evaluateConstant
 * @property {(roots: Roots, scope: number, name: string, value: unknown, atRoot: boolean) => void} bind
 * @property {(roots: Roots, scope: number, variables: object) => number} push
 */

/** @type {Native} */
const native = /** @type {any} */ ({ ...require("./data.js"), describe, hasHeapRoom, makeError, scanRows });
require("../native.js").addLiquidFunctions(native);

module.exports = { native };
