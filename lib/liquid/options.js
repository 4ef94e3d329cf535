// The validation of an engine's options and limits, and their copy in Rust.
"use strict";
const { native } = require("./native.js");

/** @typedef {import("./index.js").Options} Options */
/** @typedef {import("./index.js").ResolvedOptions} ResolvedOptions */

const [nesting, includeDepth, loopTurns, outputSize] = native.defaultLimits();
const DEFAULT_LIMITS = { nesting, includeDepth, loopTurns, outputSize, time: Infinity, memory: Infinity };
/** Deeper nesting could overflow the stack, and a longer output could not be a string. */
const HIGHEST_LIMITS = { ...DEFAULT_LIMITS, nesting: 1000, includeDepth: 1000, loopTurns: Infinity, outputSize: 500e6 };
const ESCAPES = ["doky", "markdown", "text"];

/**
 * @param {Options | null} [options]
 * @returns {ResolvedOptions}
 */
function resolveOptions(options) {
  const { fileSystem, registers, globals, escape, limits, ...flags } = options ?? {};
  if (fileSystem != null && typeof fileSystem.get !== "function") {
    throw new TypeError("the fileSystem option must be an object with a get(path, parse) method");
  }
  if (escape != null && !ESCAPES.includes(escape)) {
    throw new TypeError(`the escape option must be one of ${ESCAPES.join(", ")}, not ${String(escape)}`);
  }
  return {
    fileSystem: fileSystem ?? undefined,
    registers: registers ?? new Map(),
    globals: checkGlobals(globals),
    strictFilters: Boolean(flags.strictFilters),
    strictVariables: Boolean(flags.strictVariables),
    trimLeft: Boolean(flags.trimLeft),
    trimRight: Boolean(flags.trimRight),
    greedy: Boolean(flags.greedy),
    escape: escape ?? undefined,
    limits: resolveLimits(limits ?? {}),
  };
}

/** @param {object | null | undefined} globals */
function checkGlobals(globals) {
  if (globals == null || typeof globals === "object") return globals ?? undefined;
  throw new TypeError(`the globals option must be an object, not ${typeof globals}`);
}

/**
 * @param {Record<string, number | undefined>} given
 * @param {ResolvedOptions["limits"]} [others]
 */
function resolveLimits(given, others = DEFAULT_LIMITS) {
  const limits = { ...others };
  for (const [key, limit] of Object.entries(given)) {
    if (!Object.hasOwn(limits, key)) {
      throw new TypeError(`there is no limit named ${key}; there are ${Object.keys(limits).join(", ")}`);
    }
    if (limit === undefined) continue;
    const name = /** @type {keyof typeof limits} */ (key);
    if (typeof limit !== "number" || !(limit >= 0 && limit <= HIGHEST_LIMITS[name])) {
      throw new RangeError(`limits.${name} must be a number from 0 to ${HIGHEST_LIMITS[name]}, not ${String(limit)}`);
    }
    limits[name] = limit;
  }
  return limits;
}

/** An engine's options as Rust holds them. A render may turn `strictVariables` either way. */
class NativeOptions {
  /** @type {import("./native.js").Handle[]} */
  #byStrictness = [];
  #options;

  /** @param {ResolvedOptions} options */
  constructor(options) {
    this.#options = { ...options, escape: options.escape ?? "" };
  }

  /** @param {boolean} [strictVariables] */
  handle(strictVariables) {
    const isStrict = Boolean(strictVariables ?? this.#options.strictVariables);
    return (this.#byStrictness[Number(isStrict)] ??= native.options({ ...this.#options, strictVariables: isStrict }));
  }

  /**
   * For a render that has limits of its own. The caller releases it.
   * @param {boolean | undefined} strictVariables
   * @param {ResolvedOptions["limits"]} limits
   */
  withLimits(strictVariables, limits) {
    const isStrict = Boolean(strictVariables ?? this.#options.strictVariables);
    return native.options({ ...this.#options, strictVariables: isStrict, limits });
  }
}

module.exports = { checkGlobals, resolveLimits, resolveOptions, NativeOptions };
