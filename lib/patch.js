// Replaces methods of the host's objects for as long as a viewer is open.
"use strict";

/** A set of replaced methods that are put back together. */
class Patches {
  /** @type {(() => void)[]} */
  #undoSteps = [];
  #isActive = true;

  /**
   * Does nothing if there is no such method.
   * @param {any} object
   * @param {string} name
   * @param {(args: any[], callOriginal: (args: any[]) => any) => any} replacement
   */
  replace(object, name, replacement) {
    const original = object?.[name];
    if (typeof original !== "function") return;
    const descriptor = Object.getOwnPropertyDescriptor(object, name);
    const isActive = () => this.#isActive;
    /** @type {(this: unknown, ...args: any[]) => any} */
    const method = function (...args) {
      // The host may have kept or wrapped this function, and so call it after `undo`.
      return isActive() ? replacement(args, (args) => original.apply(this, args)) : original.apply(this, args);
    };
    // `util.promisify` reads a symbol of `fs.write`.
    Object.setPrototypeOf(method, original);
    const enumerable = descriptor?.enumerable ?? false;
    Reflect.defineProperty(object, name, { value: method, writable: true, configurable: true, enumerable });
    this.#undoSteps.push(() => {
      if (object[name] !== method) return;
      if (descriptor) Object.defineProperty(object, name, descriptor);
      else delete object[name];
    });
  }

  undo() {
    this.#isActive = false;
    for (const step of this.#undoSteps.splice(0)) step();
  }
}

module.exports = { Patches };
