// Drives a render that Rust cannot finish alone: it loads the files, calls the callbacks and awaits them,
// and lets the event loop turn.
"use strict";
const { WriteBuffer } = require("./buffer.js");
const { describe, hasPlace } = require("./errors.js");
const { native } = require("./native.js");
const { Scope } = require("./scope.js");
const { Template } = require("./template.js");
const { nextTurn } = require("./turns.js");
const { WatchdogError } = require("./watchdog.js");

/** @typedef {import("./index.js").Writeable} Writeable */

/** Both follow src/node/liquid/render.rs. */
const Request = { pause: 0, write: 1, load: 2, filter: 3, tag: 4 };
const Answer = { value: 0, templates: 1, failed: 2 };

/** A render that has stopped at least once, and the loop that answers its requests. */
class Session {
  /** @type {Map<number, any[]>} */
  #callbacks = new Map();
  #lastTask = 0;
  #hasLentScope = false;
  #engine;
  #watchdog;

  /**
   * @param {{ getTemplate(path: string): Promise<unknown> }} engine
   * @param {Map<any, any>} registers
   * @param {import("./native.js").Handle} handle
   * @param {import("./native.js").Roots} roots
   * @param {import("./watchdog.js").Watchdog | undefined} watchdog
   */
  constructor(engine, registers, handle, roots, watchdog) {
    this.#watchdog = watchdog;
    this.#engine = engine;
    this.registers = registers;
    this.roots = roots;
    roots.session = handle;
  }

  /**
   * @param {unknown} page
   * @param {import("./native.js").Step} step the page's first request
   * @param {Writeable} writer
   */
  async finish(page, step, writer) {
    try {
      Template.collectCallbacks(page, this.#callbacks);
      await this.#drive(0, step, writer);
      this.#watchdog?.check();
      return writer;
    } finally {
      this.#watchdog?.close();
      // A tag may have kept its scope, which works for as long as it is held.
      if (!this.#hasLentScope && this.roots.session) native.release(this.roots.session);
    }
  }

  /**
   * Renders a custom tag's body.
   * @param {unknown} templates
   * @param {number} scope
   * @param {Writeable} writer
   */
  renderInScope(templates, scope, writer) {
    const task = ++this.#lastTask;
    Template.collectCallbacks(templates, this.#callbacks);
    native.spawn(this.roots, scope, task, Template.handles(templates), !(writer instanceof WriteBuffer));
    return this.#drive(task, native.resume(this.roots, task, Answer.value), writer);
  }

  /**
   * @param {number} task
   * @param {import("./native.js").Step} step
   * @param {Writeable} writer
   */
  async #drive(task, step, writer) {
    while (typeof step !== "string") {
      const request = step[0];
      let value;
      try {
        this.#watchdog?.check();
        value = this.#serve(step, writer);
        if (typeof value?.then === "function") value = await (this.#watchdog?.race(value) ?? value);
        this.#watchdog?.check();
      } catch (cause) {
        throw this.#locate(task, cause);
      }
      step = native.resume(this.roots, task, request === Request.load ? Answer.templates : Answer.value, value);
    }
    if (step !== "") writer.write(step);
  }

  /**
   * @param {any[]} step
   * @param {Writeable} writer
   * @returns {any} the answer, or a promise of it
   */
  #serve(step, writer) {
    switch (step[0]) {
      case Request.write:
        for (const chunk of step[1]) writer.write(chunk);
        return undefined;
      case Request.load:
        return this.#load(step[1]);
      case Request.filter:
        return this.#callback(step)(...step.slice(3));
      case Request.tag:
        return this.#renderTag(this.#callback(step), step[3], Object.fromEntries(step.slice(4)));
      default:
        return nextTurn();
    }
  }

  /** @param {any[]} step */
  #callback([, owner, index]) {
    return this.#callbacks.get(owner)?.[index];
  }

  /** @param {string} path */
  async #load(path) {
    const templates = await this.#engine.getTemplate(path);
    Template.collectCallbacks(templates, this.#callbacks);
    return Template.handles(templates);
  }

  /**
   * @param {import("./parser.js").TagInstance} tag
   * @param {number} scope
   * @param {object} hash
   */
  #renderTag(tag, scope, hash) {
    this.#hasLentScope = true;
    const buffer = new WriteBuffer();
    const result = /** @type {any} */ (tag.render(buffer, new Scope(this, scope), hash));
    return typeof result?.then === "function" ? Promise.resolve(result).then(() => buffer.read()) : buffer.read();
  }

  /**
   * Fails the task, which gives an error that names the place of its request.
   * @param {number} task
   * @param {unknown} cause
   */
  #locate(task, cause) {
    try {
      native.resume(this.roots, task, Answer.failed, describe(cause));
    } catch (error) {
      if (hasPlace(error) && !hasPlace(cause)) {
        if (cause instanceof WatchdogError) return cause.at(/** @type {Error} */ (error));
        return Object.defineProperty(error, "cause", { value: cause, writable: true, configurable: true });
      }
    }
    return cause;
  }
}

module.exports = { Session };
