// The `scope` object that a custom tag's render method is given.
"use strict";
const { errors } = require("./errors.js");
const { native } = require("./native.js");

/** The variables at a custom tag. They live in Rust, and this is a handle to them. */
class Scope {
  #session;
  #number;

  /**
   * @param {import("./render.js").Session} session
   * @param {number} number
   */
  constructor(session, number) {
    this.#session = session;
    this.#number = number;
    this.registers = session.registers;
  }

  /** @param {string} path */
  get(path) {
    return this.#evaluate(bracketIndexes(path), false, false);
  }

  /**
   * @param {string} path
   * @param {unknown} value
   */
  set(path, value) {
    return this.#bind(path, value, false);
  }

  /** @param {string} path */
  getRoot(path) {
    return this.#evaluate(bracketIndexes(checkPrivate(path)), false, true);
  }

  /**
   * @param {string} path
   * @param {unknown} value
   */
  setRoot(path, value) {
    return this.#bind(checkPrivate(path), value, true);
  }

  /** @param {string} expression */
  evaluate(expression) {
    return this.#evaluate(expression, true, false);
  }

  /** @param {object} variables */
  push(variables) {
    if (typeof variables !== "object" || variables === null) throw new TypeError("push takes an object of variables");
    return new Scope(this.#session, native.push(this.#session.roots, this.#number, variables));
  }

  /**
   * @param {string} text
   * @param {{ get(path: string): unknown }} [scope] a literal needs none
   */
  static evalValue(text, scope) {
    if (scope instanceof Scope) return scope.#evaluate(text, false, false);
    try {
      return text?.trim() ? native.evaluateConstant(text) : undefined;
    } catch (error) {
      if (error instanceof errors.RenderError && scope) return scope.get(text.trim());
      throw error;
    }
  }

  /**
   * @param {unknown} templates
   * @param {unknown} scope
   * @param {import("./index.js").Writeable} writer
   */
  static render(templates, scope, writer) {
    const checked = Scope.#checked(scope);
    return checked.#session.renderInScope(templates, checked.#number, writer);
  }

  /** @param {unknown} scope */
  static #checked(scope) {
    if (scope instanceof Scope) return scope;
    throw new TypeError("expected the scope that a tag's render method was given");
  }

  /**
   * @param {string | undefined} text
   * @param {boolean} allowOperators
   * @param {boolean} atRoot
   */
  #evaluate(text, allowOperators, atRoot) {
    if (!text?.trim()) return undefined;
    return native.evaluate(this.#session.roots, this.#number, text, allowOperators, atRoot);
  }

  /**
   * @param {string} path
   * @param {unknown} value
   * @param {boolean} atRoot
   */
  #bind(path, value, atRoot) {
    const [name = "", ...keys] = path.match(/[^.[\]'"]+/g) ?? [];
    const whole = keys.length > 0 ? withField(this.#current(name, atRoot), keys, value) : value;
    native.bind(this.#session.roots, this.#number, name, whole, atRoot);
    return this;
  }

  /**
   * @param {string} name
   * @param {boolean} atRoot
   */
  #current(name, atRoot) {
    try {
      return this.#evaluate(`["${name}"]`, false, atRoot);
    } catch (error) {
      // Under strictVariables a name that is about to be set need not exist.
      if (error instanceof errors.RenderError) return undefined;
      throw error;
    }
  }
}

/**
 * A copy of `object` with one nested field changed, so that the caller's data stays as it was.
 * @param {any} object
 * @param {string[]} keys
 * @param {unknown} value
 * @returns {unknown}
 */
function withField(object, [key, ...deeper], value) {
  if (key === undefined) return value;
  const copy = Array.isArray(object) ? [...object] : { ...(typeof object === "object" ? object : {}) };
  const field = withField(Object.hasOwn(copy, key) ? copy[key] : undefined, deeper, value);
  return Object.defineProperty(copy, key, { value: field, enumerable: true, writable: true, configurable: true });
}

/**
 * A scope's paths may say `a.0` where a template must say `a[0]`.
 * @param {string} path
 */
function bracketIndexes(path) {
  return path.replace(/"[^"]*"|'[^']*'|\.(\d+)(?![\w-])/g, (whole, index) => (index ? `[${index}]` : whole));
}

/** @param {string} path */
function checkPrivate(path) {
  if (path.startsWith("private")) return path;
  throw new errors.AssertionError(`only names that start with "private" can be used on the root scope, not ${path}`);
}

module.exports = { Scope };
