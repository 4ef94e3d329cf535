// The tokens that a custom tag's parse method consumes.
"use strict";

/** @typedef {import("./index.js").Token} Token */
/** @typedef {import("./index.js").Template} Template */

/**
 * An array whose `shift` takes constant time. V8's own moves every item of a long array, and custom tags shift
 * their way through the whole template.
 * @template T
 * @param {T[]} items
 * @returns {T[]}
 */
function queue(items) {
  let head = 0;
  const shift = () => (head < items.length ? items[head++] : undefined);
  /** @param {T} item */
  const putBack = (item) => {
    items[--head] = item;
    return items.length - head;
  };
  const compacted = () => {
    items.splice(0, head);
    head = 0;
    return items;
  };
  /** @param {T[]} more */
  const unshift = (...more) => (more.length === 1 && head > 0 ? putBack(more[0]) : compacted().unshift(...more));
  return new Proxy(items, {
    get(_, key) {
      if (key === "shift") return shift;
      if (key === "unshift") return unshift;
      if (key === "length") return items.length - head;
      return isIndex(key) ? items[head + Number(key)] : Reflect.get(items, key);
    },
    has: (_, key) => (isIndex(key) ? head + Number(key) in items : key in items),
    set: (_, key, value) => Reflect.set(compacted(), key, value),
    deleteProperty: (_, key) => Reflect.deleteProperty(compacted(), key),
    ownKeys: () => Reflect.ownKeys(compacted()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(compacted(), key),
  });
}

/** @param {string | symbol} key */
function isIndex(key) {
  return typeof key === "string" && /^\d+$/.test(key);
}

/** Walks a block tag's body, and reports each token or parsed node as an event. */
class ParseStream {
  /** @type {Map<string, (argument?: any) => void>} */
  #handlers = new Map();
  #isStopped = false;
  #tokens;
  #parseToken;

  /**
   * @param {Token[]} tokens
   * @param {(token: Token, tokens: Token[]) => Template} parseToken
   */
  constructor(tokens, parseToken) {
    this.#tokens = tokens;
    this.#parseToken = parseToken;
  }

  /**
   * @param {string} event
   * @param {(argument?: any) => void} handler
   */
  on(event, handler) {
    this.#handlers.set(event, handler);
    return this;
  }

  start() {
    this.#emit("start");
    while (!this.#isStopped) {
      const token = this.#tokens.shift();
      if (!token) {
        this.#emit("end");
        break;
      }
      const isTaken = this.#emit("token", token) || (token.type === "tag" && this.#emit(`tag:${token.name}`, token));
      if (!isTaken) this.#emit("template", this.#parseToken(token, this.#tokens));
    }
    return this;
  }

  stop() {
    this.#isStopped = true;
    return this;
  }

  /**
   * @param {string} event
   * @param {unknown} [argument]
   */
  #emit(event, argument) {
    const handler = this.#handlers.get(event);
    handler?.call(this, argument);
    return handler !== undefined;
  }
}

module.exports = { queue, ParseStream };
