"use strict";
// First, since it has the advice for a bundle in which nothing else loads.
const native = require("./lib/native.js");
const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const { callNative, checkLogs, checkOptions, checkStream, checkString, typeName } = require("./lib/arguments.js");
const { Viewer } = require("./lib/viewer.js");

/** Passed as the content by `Doku.open`. */
class OpenedContent {
  /** @param {import("./lib/viewer.js").Content} content */
  constructor(content) {
    this.content = content;
  }
}

/**
 * Gives an object its own property in place of one of our accessors. A subclass that was written
 * for doku.js 0.1.1 may use their names.
 * @param {object} object
 * @param {string} name
 * @param {unknown} value
 */
function shadow(object, name, value) {
  Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
}

/** The public class. It checks arguments and has the events; `Viewer` does the work. */
class Doku {
  #events = new EventEmitter().setMaxListeners(0);
  #viewer;
  #closed;

  /**
   * @param {string | OpenedContent} content
   * @param {{ toString(): string } | null} [header]
   * @param {unknown} [isCentered]
   * @param {{ signal?: AbortSignal, exitOnCtrlC?: boolean } | null} [options]
   */
  constructor(content, header, isCentered, options) {
    const isOpened = content instanceof OpenedContent;
    const source = isOpened ? content.content : { text: checkString("content", content) };
    const given = { ...checkOptions(options, isOpened ? "file" : "viewer"), centered: Boolean(isCentered) };
    const title = header == null ? undefined : String(header.toString() ?? "");
    const exitsOnCtrlC = options?.exitOnCtrlC ?? true;

    /** @type {(result: import("./lib/viewer.js").Result) => void} */
    let resolveClosed;
    this.#closed = new Promise((resolve) => (resolveClosed = resolve));
    this.#viewer = new Viewer(source, title, given, options?.signal, (result) => {
      // The code that awaits `closed` runs first, and may set `process.exitCode`.
      if (result.reason === "interrupt" && exitsOnCtrlC) setImmediate(() => process.exit());
      resolveClosed(result);
      this.#events.emit("doku-end");
    });
    process.nextTick(() => this.#events.emit("doku-start"));
  }

  /**
   * @param {unknown} source
   * @param {{ header?: { toString(): string }, centered?: boolean, merge?: boolean, signal?: AbortSignal }} [options]
   */
  static open(source, options) {
    const sources = options?.merge === true ? checkLogs(source) : [source];
    const paths = sources
      .map((item) => (item instanceof URL ? require("node:url").fileURLToPath(item) : item))
      .filter((item) => typeof item === "string");
    // For an error with the `code` that Node programs test.
    for (const path of paths) fs.accessSync(path, fs.constants.R_OK);
    const content = paths.length > 0 ? { paths } : { stream: checkStream(source) };
    return new Doku(new OpenedContent(content), options?.header, options?.centered ?? true, options);
  }

  /**
   * @param {string} content
   * @param {object} [options]
   * @returns {string}
   */
  static render(content, options) {
    /** @param {string} warning */
    const warn = (warning) => void process.stderr.write(`doku: ${native.defuse(warning)}\n`);
    return callNative(() => native.render(checkString("content", content), checkOptions(options, "render"), warn));
  }

  /**
   * @param {string} content
   * @returns {{ line: number, column: number, message: string }[]}
   */
  static check(content) {
    return native.check(checkString("content", content));
  }

  /**
   * @param {string} text
   * @returns {string}
   */
  static escape(text) {
    return native.escape(checkString("text", text));
  }

  get closed() {
    return this.#closed;
  }

  set closed(value) {
    shadow(this, "closed", value);
  }

  get line() {
    return this.#viewer.line;
  }

  set line(line) {
    if (Number.isSafeInteger(line) && line >= 1) this.#viewer.line = line;
    else if (Object.getPrototypeOf(this) !== Doku.prototype) shadow(this, "line", line);
    else throw new TypeError(`line must be a whole number from 1, not ${typeof line === "number" ? line : typeName(line)}`);
  }

  /**
   * @param {string} name
   * @param {() => void} listener
   */
  subToEvent(name, listener) {
    this.#events.on(name, listener);
  }

  /**
   * @param {string} name
   * @param {() => void} listener
   */
  unsubToEvent(name, listener) {
    this.#events.off(name, listener);
  }

  /** @param {string} text */
  append(text) {
    this.#viewer.append(checkString("text", text));
  }

  /** @param {string} text */
  setContent(text) {
    this.#viewer.setContent(checkString("text", text));
  }

  /** @param {{ toString(): string } | null} text */
  setHeader(text) {
    this.#viewer.setHeader(String(text?.toString() ?? ""));
  }

  /**
   * @param {string} key
   * @param {string} description
   * @param {() => void} handler
   */
  bindKey(key, description, handler) {
    if (typeof handler !== "function") throw new TypeError(`handler must be a function, not ${typeName(handler)}`);
    this.#viewer.bindKey(checkString("key", key), checkString("description", description), handler);
  }

  close() {
    this.#viewer.close();
  }
}

module.exports = Doku;
module.exports.Doku = Doku;
