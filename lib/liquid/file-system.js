// The built-in loader of template files.
"use strict";
const fs = require("node:fs/promises");
const path = require("node:path");

/** @typedef {import("./index.js").Template} Template */

/** Reads templates from one folder, and from nowhere else. */
class FileSystem {
  /** @type {WeakMap<Function, Map<string, Template[]>> | undefined} */
  #caches;
  #suffix;

  /**
   * @param {string} root
   * @param {{ extname?: string, cache?: boolean }} [options]
   */
  constructor(root, { extname, cache = false } = {}) {
    this.root = path.resolve(root);
    this.#suffix = extname ? `.${extname.replace(/^\./, "")}` : "";
    this.#caches = cache ? new WeakMap() : undefined;
  }

  /**
   * @param {string} name
   * @param {(source: string, file: string) => Template[]} parse
   */
  async get(name, parse) {
    // A parsed template belongs to its engine, so engines that share this object each get a cache.
    if (this.#caches && !this.#caches.has(parse)) this.#caches.set(parse, new Map());
    const cache = this.#caches?.get(parse);
    const file = path.normalize(name + this.#suffix);
    const templates = cache?.get(file) ?? parse(await this.#read(file), file);
    cache?.set(file, templates);
    return templates;
  }

  /** @param {string} file */
  async #read(file) {
    const joined = path.join(this.root, file);
    checkInside(this.root, joined, file);
    const [realRoot, realFile] = await Promise.all([fs.realpath(this.root), fs.realpath(joined)]);
    checkInside(realRoot, realFile, file);
    return fs.readFile(realFile, "utf8");
  }
}

/**
 * @param {string} folder
 * @param {string} file
 * @param {string} name for the message
 */
function checkInside(folder, file, name) {
  const way = path.relative(folder, file);
  if (way.split(path.sep)[0] === ".." || path.isAbsolute(way)) {
    throw new Error(`${name} lies outside the template folder`);
  }
}

module.exports = { FileSystem };
