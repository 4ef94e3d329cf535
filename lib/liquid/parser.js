// The JavaScript side of parsing, which lets custom tags consume tokens.
"use strict";
const { UNNAMED } = require("./errors.js");
const { native } = require("./native.js");
const { Callbacks, Template } = require("./template.js");
const { ParseStream, queue } = require("./tokens.js");

/** @typedef {import("./index.js").Token} Token */
/** @typedef {{ lexed: import("./native.js").Handle, callbacks: Callbacks, depth: number }} Source */
/** @typedef {{ render(writer: any, scope: any, hash: object): unknown }} TagInstance */

/**
 * The source and index of each token, by which Rust finds its own copy.
 * @type {WeakMap<Token, { source: Source, index: number }>}
 */
const origins = new WeakMap();

/** @param {Token} token */
function originOf(token) {
  const origin = origins.get(token);
  if (!origin) throw new TypeError("only the tokens that a tag's parse method was given can be parsed");
  return origin;
}

/**
 * Makes the object for one use of a tag, in the form that writes its own output.
 * @param {any} definition a factory, or an object whose `render(scope, hash)` returns text or whose
 *   `render(writer, scope, hash)` writes it
 * @param {Token} token
 * @param {Token[]} tokens
 * @returns {TagInstance}
 */
function instantiate(definition, token, tokens) {
  const isFactory = typeof definition === "function";
  const tag = isFactory ? definition() : Object.create(definition);
  if (typeof tag?.render !== "function") throw new TypeError(`the tag ${token.name} has no render method`);
  tag.parse?.(token, tokens);
  if (isFactory || tag.render.length === 3) return tag;
  return { render: async (writer, scope, hash) => writer.write(await tag.render(scope, hash)) };
}

/** Holds an engine's custom tags and filters, and parses with them. */
class Parser {
  /** @type {Map<string, unknown>} */
  tags = new Map();
  /** @type {Map<string, Function>} */
  filters = new Map();
  #options;

  /** @param {import("./options.js").NativeOptions} options */
  constructor(options) {
    this.#options = options;
  }

  /**
   * @param {string} text
   * @param {string} [file]
   */
  parseSource(text, file) {
    if (typeof text !== "string") throw new TypeError(`a template's source must be a string, not ${typeof text}`);
    const [options, name] = [this.#options.handle(), String(file ?? UNNAMED)];
    if ([...this.tags.keys()].some((tag) => text.includes(tag))) {
      const [lexed, rows] = native.tokenize(options, text, name);
      const source = { lexed, callbacks: new Callbacks(), depth: 0 };
      return this.#parseFrom(source, undefined, queue(makeTokens(rows, source, text, file)));
    }
    if (this.filters.size === 0) return new Template(native.parse(options, text, name), undefined);
    const callbacks = new Callbacks();
    return new Template(native.parse(options, text, name, { filter: this.#filterHook(callbacks) }), callbacks);
  }

  /** The part that custom tags use, as `engine.parser`. */
  forTags() {
    /** @type {(token: Token, tokens: Token[]) => Template} */
    const parseToken = (token, tokens) => this.#parseFrom(originOf(token).source, token, tokens);
    return {
      parseToken,
      /** @param {Token[]} tokens */
      parse: (tokens) => (tokens.length > 0 ? [this.#parseFrom(originOf(tokens[0]).source, undefined, tokens)] : []),
      /** @param {Token[]} tokens */
      parseStream: (tokens) => new ParseStream(tokens, parseToken),
    };
  }

  /** @param {Callbacks} callbacks */
  #filterHook(callbacks) {
    return (/** @type {string} */ name) => (this.filters.has(name) ? callbacks.add(this.filters.get(name)) : undefined);
  }

  /**
   * @param {Source} source
   * @param {Token | undefined} first the start of the one node to parse; without it, all the tokens are
   * @param {Token[]} tokens
   */
  #parseFrom(source, first, tokens) {
    let waiting = first;
    /** @type {Token | undefined} */
    let current;
    const next = () => {
      current = waiting ?? tokens.shift();
      waiting = undefined;
      if (current && originOf(current).source !== source) throw new TypeError("the tokens come from two templates");
      return current && originOf(current).index;
    };
    const tag = (/** @type {number} */ depth) => {
      const definition = this.tags.get(current?.name ?? "");
      if (!definition || !current) return undefined;
      const outerDepth = source.depth;
      source.depth = depth + 1;
      try {
        return source.callbacks.add(instantiate(definition, current, tokens));
      } finally {
        source.depth = outerDepth;
      }
    };
    const hooks = { next, tag, filter: this.#filterHook(source.callbacks) };
    return new Template(native.parseTokens(source.lexed, hooks, source.depth, Boolean(first)), source.callbacks, first);
  }
}

/**
 * @param {import("./native.js").Row[]} rows
 * @param {Source} source
 * @param {string} input
 * @param {string | undefined} file
 */
function makeTokens(rows, source, input, file) {
  let indent = 0;
  return rows.map(([type, name, args, value, raw, line], index) => {
    if (type === "html") indent = raw.length - raw.lastIndexOf("\n") - 1;
    /** @type {Token} */
    const token = { type, value, raw, line, file, input };
    if (type === "tag") Object.assign(token, { name, args, indent });
    origins.set(token, { source, index });
    return token;
  });
}

module.exports = { Parser };
