// The engine class, which is the public API: parsing, rendering, and registering tags and filters.
"use strict";
const { WriteBuffer } = require("./buffer.js");
const { native } = require("./native.js");
const { NativeOptions, checkGlobals, resolveLimits, resolveOptions } = require("./options.js");
const { Parser } = require("./parser.js");
const { Session } = require("./render.js");
const { Scope } = require("./scope.js");
const { Template } = require("./template.js");
const { Watchdog } = require("./watchdog.js");

/** @typedef {import("./index.js").RenderOptions} RenderOptions */
/** @typedef {import("./index.js").Writeable} Writeable */

/** A Liquid engine, with its options and its custom tags and filters. */
class Engine {
  #options;
  #parser;
  /** @type {{ source: string, templates: Template[], isReused: boolean } | undefined} from `parseAndRender` */
  #last;

  /** @param {import("./index.js").Options} [options] */
  constructor(options) {
    this.options = resolveOptions(options);
    this.fileSystem = this.options.fileSystem;
    this.#options = new NativeOptions(this.options);
    this.#parser = new Parser(this.#options);
    this.parser = this.#parser.forTags();
  }

  renderer = {
    /** @type {(templates: unknown, scope: unknown, writer?: Writeable) => Promise<string | undefined>} */
    renderTemplates: async (templates, scope, writer) => {
      const target = writer ?? new WriteBuffer();
      await Scope.render(templates, scope, target);
      return writer ? undefined : target.read();
    },
  };

  tag = { register: this.registerTag.bind(this) };
  filter = { register: this.registerFilter.bind(this) };

  /**
   * Bound, because file systems are handed it.
   * @type {(source: string, file?: string) => Template[]}
   */
  parse = (source, file) => [this.#parser.parseSource(source, file)];

  /**
   * @param {unknown} templates
   * @param {unknown} [data]
   * @param {RenderOptions} [options]
   * @returns {Promise<Writeable>}
   */
  async render(templates, data, options) {
    return this.#render(templates, data, options, this.#watchdog(options));
  }

  /** @param {RenderOptions | undefined} options */
  #watchdog(options) {
    const { limits } = this.options;
    const watchdog = Watchdog.create(options?.signal, (options?.limits ? resolveLimits(options.limits, limits) : limits).time);
    watchdog?.check();
    return watchdog;
  }

  /**
   * @param {unknown} templates
   * @param {unknown} data
   * @param {RenderOptions | undefined} options
   * @param {Watchdog | undefined} watchdog
   */
  #render(templates, data, options, watchdog) {
    const writer = options?.writer;
    const started = this.#start(templates, data, options);
    if (typeof started === "string") {
      watchdog?.check();
      return writer ?? new WriteBuffer(started);
    }
    const [handle, roots, step] = started;
    const session = new Session(this, options?.registers ?? this.options.registers, handle, roots, watchdog);
    return session.finish(templates, step, writer ?? new WriteBuffer());
  }

  /**
   * @param {unknown} templates
   * @param {unknown} data
   * @param {RenderOptions | undefined} options
   */
  #start(templates, data, options) {
    const globals = checkGlobals(options?.globals) ?? this.options.globals;
    const inChunks = options?.writer != null;
    if (!options?.limits) {
      return Template.start(this.#options.handle(options?.strictVariables), templates, data, globals, inChunks);
    }
    const limits = resolveLimits(options.limits, this.options.limits);
    const settings = this.#options.withLimits(options.strictVariables, limits);
    try {
      return Template.start(settings, templates, data, globals, inChunks);
    } finally {
      native.release(settings);
    }
  }

  /**
   * @param {string} source
   * @param {unknown} [data]
   * @param {RenderOptions} [options]
   */
  parseAndRender(source, data, options) {
    if (this.#last && source === this.#last.source) {
      this.#last.isReused = true;
      return this.render(this.#last.templates, data, options);
    }
    const templates = this.parse(source);
    // Node frees a handle only between turns of the event loop, which a loop of renders may never reach.
    if (this.#last && !this.#last.isReused) this.#last.templates[0].release();
    // A custom tag keeps state from its parse, so it must have a new one each time.
    this.#last = this.#parser.tags.size === 0 ? { source, templates, isReused: false } : undefined;
    return this.render(templates, data, options);
  }

  /**
   * @param {string} path
   * @param {unknown} [data]
   * @param {RenderOptions} [options]
   */
  async renderFile(path, data, options) {
    const watchdog = this.#watchdog(options);
    if (!watchdog) return this.render(await this.getTemplate(path), data, options);
    try {
      return await this.#render(await watchdog.race(this.getTemplate(path)), data, options, watchdog);
    } finally {
      watchdog.close();
    }
  }

  /** @param {string} path */
  async getTemplate(path) {
    if (!this.fileSystem) throw new Error("fileSystem not enabled in this engine");
    return this.fileSystem.get(path, this.parse);
  }

  /**
   * @param {string} expression a value and its filters
   * @param {unknown} scope
   */
  async evalOutput(expression, scope) {
    return this.renderer.renderTemplates(this.parse(`{{ ${expression} }}`), scope);
  }

  /**
   * @param {string} name
   * @param {Function} filter
   */
  registerFilter(name, filter) {
    if (typeof filter !== "function") throw new TypeError(`the filter ${name} must be a function`);
    this.#parser.filters.set(name, filter);
    this.#last = undefined;
  }

  /**
   * @param {string} name
   * @param {any} tag
   */
  registerTag(name, tag) {
    if (typeof tag !== "function" && typeof tag?.render !== "function") {
      throw new TypeError(`the tag ${name} must be a factory, or an object with a render method`);
    }
    this.#parser.tags.set(name, tag);
    this.#last = undefined;
  }
}

module.exports = { Engine };
