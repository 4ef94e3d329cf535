// Keeps `process.stdin` from taking the viewer's keys.
//
// The stream itself is never paused or resumed. Only the reading underneath it is stopped, so
// whatever the host does to the stream meanwhile still holds afterwards.
"use strict";
const { Patches } = require("./patch.js");
const { terminalStream } = require("./standard-streams.js");

/** The host's stdin while a viewer has the terminal. */
class StdinGuard {
  /** @type {any} undefined unless stdin is the terminal */
  #stdin;
  #patches = new Patches();
  /** The `data` listeners from before the viewer, which hear nothing. */
  #earlierListeners = new Set();
  #wasRaw = false;
  /** @type {boolean | undefined} */
  #wantsRaw;

  /** @param {(bytes: Buffer) => void} forward takes input that the host has read after all */
  constructor(forward) {
    const stdin = terminalStream(0);
    if (!stdin) return;
    this.#stdin = stdin;
    this.#earlierListeners = new Set(stdin.rawListeners("data"));
    this.#wasRaw = Boolean(stdin.isRaw);

    // The stream records in `handle.reading` whether it wants input.
    if (stdin._handle?.reading) stdin._handle.readStop();
    this.#patches.replace(stdin._handle, "readStart", () => 0);
    // Bun's stdin has no handle, and goes on reading.
    this.#patches.replace(stdin, "push", ([chunk, encoding], push) => {
      if (!chunk?.length) return push([chunk, encoding]);
      forward(Buffer.from(chunk, encoding));
      return push([Buffer.alloc(0)]);
    });
    this.#patches.replace(stdin, "setRawMode", ([isRaw]) => {
      this.#wantsRaw = Boolean(isRaw);
      Reflect.set(stdin, "isRaw", this.#wantsRaw);
      return stdin;
    });
  }

  /**
   * Lets the `data` listeners that were added after the viewer opened hear a key, as in doku.js 0.1.1.
   * @param {Buffer} bytes
   */
  echo(bytes) {
    const stdin = this.#stdin;
    // A `readable` listener makes the stream look paused.
    if (!stdin || (stdin.isPaused() && stdin.listenerCount("readable") === 0)) return;
    for (const listener of stdin.rawListeners("data")) {
      if (this.#earlierListeners.has(listener)) continue;
      listener.call(stdin, stdin.readableEncoding ? bytes.toString(stdin.readableEncoding) : bytes);
    }
  }

  /**
   * Leaves stdin as the host last asked. The viewer must have restored the terminal.
   * @param {Buffer} unread what was typed after the viewer's last key
   */
  release(unread) {
    const stdin = this.#stdin;
    this.#stdin = undefined;
    this.#patches.undo();
    if (!stdin || stdin.destroyed || !terminalStream(0)) return;
    if (this.#wantsRaw === !this.#wasRaw) stdin.setRawMode(this.#wantsRaw);
    if (stdin._handle?.reading) stdin._handle.readStart();
    // By then, the code that awaits `closed` has asked its next question.
    if (unread.length > 0) setImmediate(() => stdin.readable && stdin.push(unread));
  }
}

module.exports = { StdinGuard };
