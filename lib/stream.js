// Feeds a stream or an async iterable to the addon, no faster than the addon takes it.
"use strict";
const { setImmediate: nextTurn, setTimeout: sleep } = require("node:timers/promises");
const { TextJoiner } = require("./text-joiner.js");

const PIECE_BYTES = 1 << 20;
/** An iterable that never waits must still let timers and the viewer's events run. */
const MAX_TURN_MS = 10;
const MAX_WAIT_MS = 50;

/**
 * @typedef {object} Sink the addon's end of the stream
 * @property {(bytes: Uint8Array) => boolean} writeStream says whether more is wanted
 * @property {boolean} isStreamFull
 * @property {(error?: string) => void} endStream
 */

/**
 * @param {any} source
 * @returns {{ next(): Promise<IteratorResult<unknown>>, release(): unknown }}
 */
function openReader(source) {
  // An iterator's `return` waits for the pending `next`, which a silent stream would never answer.
  if (typeof source.getReader === "function") {
    const reader = source.getReader();
    return { next: () => reader.read(), release: () => reader.cancel() };
  }
  const iterator = source[Symbol.asyncIterator]();
  const isNodeStream = typeof source.pipe === "function" && typeof source.destroy === "function";
  return { next: () => iterator.next(), release: () => (isNodeStream ? source.destroy() : iterator.return?.()) };
}

/** One source being read into a sink, from the moment it is made. */
class StreamPump {
  #sink;
  /** @type {ReturnType<typeof openReader> | undefined} */
  #reader;
  /** Whether the source has ended, failed or been released. */
  #isDone = false;
  #text = new TextJoiner();
  /** @type {Error | undefined} */
  #failure;

  /**
   * @param {unknown} source
   * @param {Sink} sink
   * @param {Promise<unknown>} ready nothing is written before this resolves
   */
  constructor(source, sink, ready) {
    this.#sink = sink;
    this.#run(source, ready).catch((error) => this.#fail(error));
  }

  /** What the source threw, if it did. */
  get failure() {
    return this.#failure;
  }

  /** Stops reading, and tells the source so. */
  release() {
    if (this.#isDone) return;
    this.#end();
    // Nobody is left to tell if the source fails to clean up.
    new Promise((resolve) => resolve(this.#reader?.release())).catch(() => {});
  }

  /**
   * @param {unknown} source
   * @param {Promise<unknown>} ready
   */
  async #run(source, ready) {
    this.#reader = openReader(source);
    let turnStart = performance.now();
    while (!this.#isDone) {
      const { done, value } = await this.#reader.next();
      await ready;
      if (done) return this.#end();
      await this.#write(this.#toBytes(value));
      if (performance.now() - turnStart > MAX_TURN_MS) {
        await nextTurn();
        turnStart = performance.now();
      }
    }
  }

  /** @param {unknown} chunk */
  #toBytes(chunk) {
    if (typeof chunk === "string") return Buffer.from(this.#text.push(chunk));
    if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (chunk instanceof ArrayBuffer) return new Uint8Array(chunk);
    throw new TypeError(`a stream must give strings or bytes, not ${chunk === null ? "null" : typeof chunk}`);
  }

  /** @param {Uint8Array} bytes */
  async #write(bytes) {
    for (let start = 0; start < bytes.length && !this.#isDone; start += PIECE_BYTES) {
      if (!this.#sink.writeStream(bytes.subarray(start, start + PIECE_BYTES))) this.release();
      for (let wait = 1; this.#sink.isStreamFull; wait = Math.min(wait * 2, MAX_WAIT_MS)) await sleep(wait);
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    if (this.#isDone) return;
    this.#failure = error instanceof Error ? error : new Error(require("node:util").format("%s", error), { cause: error });
    this.#sink.writeStream(Buffer.from(this.#text.flush()));
    this.#sink.endStream(this.#failure.message);
    this.release();
  }

  #end() {
    this.#isDone = true;
    this.#sink.writeStream(Buffer.from(this.#text.flush()));
    this.#sink.endStream();
  }
}

module.exports = { StreamPump };
