// The addon takes whole characters only, and text that comes in pieces may split a surrogate pair.
"use strict";

/** Holds back the first half of a surrogate pair until the next piece of text. */
class TextJoiner {
  #half = "";

  /**
   * @param {string} piece
   * @returns {string} the text that is whole so far
   */
  push(piece) {
    const text = this.#half + piece;
    this.#half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    return text.slice(0, text.length - this.#half.length);
  }

  /** @returns {string} what is held back */
  flush() {
    const half = this.#half;
    this.#half = "";
    return half;
  }
}

module.exports = { TextJoiner };
