// A drop-in for the termfx package: the class of its version 1.2, and `New` of 1.1.
"use strict";
const native = require("../native.js");

/** @typedef {import("./index").Writer} Writer */
/** @typedef {import("./index").Delimiters} Delimiters */

/**
 * As src/node/termfx.rs makes it.
 * @typedef {object} Tag
 * @property {string} name
 * @property {string[]} [args] absent for a variable
 * @property {string} unknown what to print if the name is not registered
 */

/** The variables and functions of one instance, which both versions of the API share. */
class Registry {
  /** @type {Map<string, unknown>} */
  variables = new Map();
  /** @type {Map<string, Function>} */
  functions = new Map();

  /**
   * @param {string} input
   * @param {Writer} writer
   * @param {Delimiters} delimiters
   * @param {unknown} carriageReturn
   */
  async play(input, writer, [open, close], carriageReturn) {
    /** @type {(string | Tag)[]} */
    const pieces = native.termfxParse(input, String(open ?? ""), String(close ?? ""), Boolean(carriageReturn));
    for (const piece of pieces) {
      if (typeof piece === "string") {
        writer(piece);
      } else if (!piece.args) {
        writer(this.#variable(piece.name) ?? piece.unknown);
      } else {
        const fn = this.functions.get(piece.name);
        const args = piece.args.map((arg) => (arg.startsWith("$") ? (this.#variable(arg.slice(1)) ?? arg) : arg));
        if (fn) await fn.apply(null, args);
        else writer(piece.unknown);
      }
    }
  }

  /** @param {string} name */
  #variable(name) {
    if (!this.variables.has(name)) return undefined;
    const value = this.variables.get(name);
    return value === undefined ? "" : String(value);
  }
}

/**
 * @param {unknown} input
 * @param {unknown} writer
 * @param {string} method
 */
function argumentProblem(input, writer, method) {
  if (!input) return `Not enough arguments in call to ${method}. Missing input.`;
  if (!writer) return `Not enough arguments in call to ${method}. Missing writer.`;
  if (typeof writer !== "function") return "Writer must be a function.";
  if (typeof input !== "string") return "Input must be a string.";
  return undefined;
}

/** The API of termfx 1.2. */
class Termfx {
  #registry = new Registry();
  #delimiters;
  #carriageReturn;

  /** @param {import("./index").Options} [options] */
  constructor({ delimiters, carriageReturn } = {}) {
    this.#delimiters = delimiters ?? /** @type {const} */ (["<<", ">>"]);
    this.#carriageReturn = carriageReturn;
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  registerVariable(name, value) {
    const { variables } = this.#registry;
    if (variables.has(String(name))) throw new Error("Variable with the same name has already been registered");
    variables.set(String(name), value);
  }

  /**
   * @param {string} name
   * @param {Function} fn
   */
  registerFunction(name, fn) {
    const { functions } = this.#registry;
    if (functions.has(String(name))) throw new Error("Function with the same name has already been registered");
    functions.set(String(name), checkedFunction(name, fn));
  }

  /**
   * @param {string} input
   * @param {Writer} writer
   */
  async execute(input, writer) {
    const problem = argumentProblem(input, writer, "execute");
    if (problem) throw new Error(problem);
    await this.#registry.play(input, writer, this.#delimiters, this.#carriageReturn);
  }
}

/** Version 1.1 says this of variables too. */
const NAME_TAKEN = "function with the same name has already been registered";

/** The API of termfx 1.1. */
class New {
  #registry = new Registry();

  /**
   * @param {Delimiters | null} [delimiters]
   * @param {boolean} [carriageReturn]
   */
  constructor(delimiters, carriageReturn = false) {
    this.split = delimiters || /** @type {const} */ (["<<", ">>"]);
    if (!Array.isArray(this.split)) throw new Error("CustomSplit must be an array");
    if (!this.split[0]) throw new Error("startTag cannot be empty");
    if (!this.split[1]) throw new Error("endTag cannot be empty");
    this.carriageReturn = carriageReturn;
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  RegisterVariable(name, value) {
    const { variables } = this.#registry;
    if (variables.get(String(name))) throw new Error(NAME_TAKEN);
    variables.set(String(name), value);
  }

  /**
   * @param {string} name
   * @param {Function} fn
   */
  RegisterFunction(name, fn) {
    const { functions } = this.#registry;
    if (functions.has(String(name))) throw new Error(NAME_TAKEN);
    functions.set(String(name), checkedFunction(name, fn));
  }

  /**
   * @param {string} input
   * @param {Writer} writer
   */
  async Execute(input, writer) {
    const problem = argumentProblem(input, writer, "Execute");
    if (problem) throw new Error(`${problem} `);
    await this.#registry.play(input, writer, this.split, this.carriageReturn);
  }
}

/**
 * @param {string} name
 * @param {Function} fn
 */
function checkedFunction(name, fn) {
  if (typeof fn !== "function") throw new TypeError(`"${name}" must be a function, not ${typeof fn}`);
  return fn;
}

module.exports = Termfx;
module.exports.New = New;
module.exports.version = "1.1.9";
