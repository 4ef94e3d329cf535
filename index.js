"use strict";
// First, since it has the advice for a bundle in which nothing else loads.
const native = require("./lib/native.js");
const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const { callNative, checkOptions, checkString } = require("./lib/arguments.js");
const { guardTerminal } = require("./lib/host.js");
const { inOrder, whenPrinted } = require("./lib/output.js");

/** Passed as the content by `Doku.open`. */
class FileContent {
  /** @param {string} path */
  constructor(path) {
    this.path = path;
  }
}

class Doku {
  #events = new EventEmitter().setMaxListeners(0);
  #viewer;
  #isFile;
  #hasEnded = false;
  #isFlushedAtExit = false;
  /** The first half of a surrogate pair, if the text so far ends in one. */
  #halfCharacter = "";
  #releaseHost = () => {};
  #resolveClosed = () => {};
  /** @type {Promise<void>} */
  #closed = new Promise((resolve) => (this.#resolveClosed = resolve));

  /**
   * @param {string | FileContent} content
   * @param {{ toString(): string } | null} [header]
   * @param {unknown} [isCentered]
   * @param {object} [options]
   */
  constructor(content, header, isCentered, options) {
    this.#isFile = content instanceof FileContent;
    const text = content instanceof FileContent ? content.path : checkString("content", content);
    const given = { ...checkOptions(options, this.#isFile ? "file" : "viewer"), centered: Boolean(isCentered) };
    const title = String(header?.toString() ?? "");
    const open = () => new native.Viewer(text, this.#isFile, title, given, this.#end.bind(this));
    this.#viewer = inOrder(() => callNative(open));
    process.nextTick(() => this.#events.emit("doku-start"));
    if (this.#viewer.isPrinted) whenPrinted(() => this.#end());
    else this.#releaseHost = guardTerminal(() => this.#viewer.close());
  }

  /**
   * @param {string | URL} path
   * @param {{ header?: { toString(): string }, centered?: boolean }} [options]
   */
  static open(path, options) {
    const file = path instanceof URL ? require("node:url").fileURLToPath(path) : checkString("path", path);
    // For an error with the `code` that Node programs test.
    fs.accessSync(file, fs.constants.R_OK);
    return new Doku(new FileContent(file), options?.header ?? file, options?.centered ?? true, options);
  }

  /**
   * @param {string} content
   * @param {object} [options]
   * @returns {string}
   */
  static render(content, options) {
    return callNative(() => native.render(checkString("content", content), checkOptions(options, "render")));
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
    checkString("text", text);
    if (this.#isFile) throw new Error("cannot append to a viewer that shows a file");
    inOrder(() => this.#viewer.append(this.#holdBackHalf(this.#halfCharacter + text)));
    // Printing holds back an unfinished line or block.
    if (this.#viewer.isPrinted && !this.#isFlushedAtExit) {
      this.#isFlushedAtExit = true;
      process.on("exit", () => this.#finish());
    }
  }

  /** @param {string} text */
  setContent(text) {
    inOrder(() => this.#viewer.setContent(checkString("text", text)));
    this.#halfCharacter = "";
    this.#isFile = false;
  }

  close() {
    inOrder(() => this.#finish());
    this.#releaseHost();
    whenPrinted(() => this.#end());
  }

  /**
   * The addon takes whole characters only, and the next `append` may bring the other half.
   * @param {string} text
   */
  #holdBackHalf(text) {
    this.#halfCharacter = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    return text.slice(0, text.length - this.#halfCharacter.length);
  }

  #finish() {
    if (this.#halfCharacter) this.#viewer.append(this.#halfCharacter);
    this.#halfCharacter = "";
    this.#viewer.close();
  }

  /**
   * @param {boolean} [isInterrupted]
   * @param {string | null} [failure]
   */
  #end(isInterrupted, failure) {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#releaseHost();
    // A warning is printed a tick later, and the usual listener exits before that.
    if (failure) process.stderr.write(`doku: ${failure}\n`);
    this.#resolveClosed();
    this.#events.emit("doku-end");
    if (isInterrupted) process.exit(0);
  }
}

module.exports = Doku;
module.exports.Doku = Doku;
