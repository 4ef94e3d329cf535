// The buffer that a render writes to when the caller gives no writer.
"use strict";

/** The default writer. */
class WriteBuffer {
  #text;

  constructor(text = "") {
    this.#text = text;
  }

  /** @param {unknown} chunk */
  write(chunk) {
    this.#text += String(chunk ?? "");
  }

  read() {
    return this.#text;
  }

  toString() {
    return this.#text;
  }

  close() {
    this.#text = "";
  }
}

module.exports = { WriteBuffer };
