// Parsed templates, as handles to Rust, and the callbacks that they use.
"use strict";
const { native } = require("./native.js");
const { planReads, startWithReads } = require("./read-ahead.js");

/** @typedef {import("./native.js").Handle} Handle */

let lastOwner = 0;

/** The custom tags and filters that one source uses. Rust knows each by two numbers, and holds none of them. */
class Callbacks {
  owner = ++lastOwner;
  /** @type {any[]} */
  list = [];

  /**
   * @param {unknown} callback
   * @returns {import("./native.js").Callback}
   */
  add(callback) {
    return [this.owner, this.list.push(callback) - 1];
  }
}

/** A parsed source, or one node of a custom tag's body. */
class Template {
  #handle;
  #callbacks;
  #hasRendered = false;
  /** @type {string[][] | undefined} */
  #reads;

  /**
   * @param {Handle} handle
   * @param {Callbacks | undefined} callbacks
   * @param {import("./index.js").Token} [token] where a node starts
   */
  constructor(handle, callbacks, token) {
    this.#handle = handle;
    this.#callbacks = callbacks;
    this.type = token?.type;
    this.token = token;
  }

  /** Frees it now. A render that has started keeps its own hold. */
  release() {
    native.release(this.#handle);
  }

  /**
   * @param {unknown} templates
   * @returns {Handle | Handle[]}
   */
  static handles(templates) {
    if (!Array.isArray(templates)) return Template.#checked(templates).#handle;
    if (templates.length === 1) return Template.#checked(templates[0]).#handle;
    return templates.map((template) => Template.#checked(template).#handle);
  }

  /**
   * @param {Handle} options
   * @param {unknown} templates
   * @param {unknown} data
   * @param {unknown} globals
   * @param {boolean} inChunks
   */
  static start(options, templates, data, globals, inChunks) {
    const only = Array.isArray(templates) && templates.length === 1 ? Template.#checked(templates[0]) : undefined;
    // Planning the reads pays only for a template that is rendered again.
    if (only && only.#hasRendered) {
      return startWithReads(options, only.#handle, data, globals, inChunks, (only.#reads ??= planReads(only.#handle)));
    }
    if (only) only.#hasRendered = true;
    return native.start(options, Template.handles(templates), data, globals, inChunks, 0);
  }

  /**
   * @param {unknown} templates
   * @param {Map<number, any[]>} byOwner gains their callbacks
   */
  static collectCallbacks(templates, byOwner) {
    for (const template of Array.isArray(templates) ? templates : [templates]) {
      const callbacks = Template.#checked(template).#callbacks;
      if (callbacks) byOwner.set(callbacks.owner, callbacks.list);
    }
  }

  /** @param {unknown} template */
  static #checked(template) {
    if (typeof template === "object" && template !== null && #handle in template) return template;
    throw new TypeError(`expected templates from parse(), not ${template === null ? "null" : typeof template}`);
  }
}

module.exports = { Callbacks, Template };
