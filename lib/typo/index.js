// A drop-in for the typo package, 0.1.x.
"use strict";
const { Readable } = require("node:stream");
const { engine } = require("./engine.js");
const { Render } = require("./render.js");

/** @typedef {import("./engine.js").Helpers} Helpers */
/** @typedef {import("./index").Options} Options */
/** @typedef {import("./index").Plugin} Plugin */
/** @typedef {(error: any, text?: string) => void} Callback */

const STATE = Symbol("typo");

/**
 * @typedef {object} State
 * @property {Helpers} helpers
 * @property {boolean} replacesStyles
 */
/** @typedef {Readable & {colors: boolean, EOS: string, write(value: unknown): void, [STATE]: State}} Instance */

/** @type {Helpers} */
const globalHelpers = Object.create(null);

/** @param {string} name */
const isBuiltIn = (name) => engine.style(name, "", false) !== null;

/**
 * Not a class, so that older subclasses can do `Typo.call(this, options)`.
 * @this {Instance}
 * @param {Options} [options]
 */
function Typo(options) {
  options ||= {};
  Readable.call(this, { encoding: "utf8" });
  // With a read outstanding, pushed text is emitted at once, in order with other output.
  this.read(0);
  this.colors = !options.clean && (!("colors" in options) || Boolean(options.colors));
  this.EOS = options.EOS || "\n";
  this[STATE] = { helpers: Object.create(globalHelpers), replacesStyles: false };
  if (options.output) this.pipe(options.output);
}

Object.setPrototypeOf(Typo, Readable);
Object.setPrototypeOf(Typo.prototype, Readable.prototype);
Object.assign(Typo.prototype, {
  _read() {},

  /**
   * @this {Instance}
   * @param {string} pattern
   * @param {unknown} [values]
   * @param {Callback} [callback]
   */
  template(pattern, values, callback) {
    return render(this, pattern, values, callback, finish);
  },

  /**
   * @this {Instance}
   * @param {string} pattern
   * @param {unknown} [values]
   * @param {Callback} [callback]
   */
  log(pattern, values, callback) {
    render(this, pattern, values, callback, finishAndWrite);
  },

  /**
   * @this {Instance}
   * @param {unknown} value
   */
  write(value) {
    this.push(String(value), "utf8");
    // Text buffered before `pipe` would hold this back until the next tick.
    while (this.readableLength > 0 && this.readableFlowing && this.read() !== null);
  },

  /**
   * @this {Instance}
   * @param {string | Helpers} nameOrHelpers
   * @param {Function} [helper]
   */
  register(nameOrHelpers, helper) {
    const state = this[STATE];
    for (const [name, fn] of namedFunctions(nameOrHelpers, helper)) {
      state.helpers[name] = fn;
      state.replacesStyles ||= isBuiltIn(name);
    }
  },

  /**
   * @this {{register(helpers: unknown): void}}
   * @param {Plugin} plugin
   */
  plugin(plugin) {
    this.register(plugin.helpers);
  },
});

/**
 * @param {Instance} instance
 * @param {string} text
 */
function finish(instance, text) {
  return instance.colors ? text : engine.strip(text);
}

/** @type {typeof finish} */
function finishAndWrite(instance, text) {
  const finished = finish(instance, text);
  instance.write(finished + instance.EOS);
  return finished;
}

/**
 * @param {Instance} instance
 * @param {string} pattern
 * @param {unknown} values
 * @param {Callback | undefined} callback
 * @param {typeof finish} deliver
 * @returns {string | undefined}
 */
function render(instance, pattern, values, callback, deliver) {
  if (typeof pattern !== "string") throw new TypeError(`The template must be a string, not ${typeof pattern}`);
  if (typeof values === "function" && !callback) {
    return render(instance, pattern, undefined, /** @type {Callback} */ (values), deliver);
  }
  const { helpers, replacesStyles } = instance[STATE];
  const plan = engine.plan(pattern, values, helpers, replacesStyles);
  if (typeof plan !== "string") return new Render(plan, helpers, (text) => deliver(instance, text), callback).start();
  const text = deliver(instance, plan);
  if (callback) callback(null, text);
  return text;
}

/**
 * @param {unknown} nameOrHelpers
 * @param {unknown} helper
 * @returns {[string, Function][]}
 */
function namedFunctions(nameOrHelpers, helper) {
  /** @type {[string, any][]} */
  const entries = typeof nameOrHelpers === "string" ? [[nameOrHelpers, helper]] : Object.entries(nameOrHelpers ?? {});
  return entries.filter(([, fn]) => typeof fn === "function");
}

/**
 * @param {string | Helpers | undefined} nameOrHelpers
 * @param {Function} [helper]
 */
function register(nameOrHelpers, helper) {
  for (const [name, fn] of namedFunctions(nameOrHelpers, helper)) {
    if (!isBuiltIn(name)) globalHelpers[name] ??= fn;
  }
}

/** @param {Plugin} plugin */
function plugin(plugin) {
  register(plugin.helpers);
}

/** @param {Options} [options] */
function typo(options) {
  return Reflect.construct(Typo, [options]);
}

module.exports = typo;
module.exports.Typo = Typo;
module.exports.register = register;
module.exports.plugin = plugin;
