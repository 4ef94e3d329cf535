// Keeps what doku prints in order with the host's own output. The addon writes straight to the
// descriptor, while Node queues whatever a slow reader has no room for yet.
"use strict";
const native = require("./native.js");

/** @type {Set<Buffer>} ours in the queue of `process.stdout` */
const queued = new Set();
/** @type {(() => void)[]} */
const waiting = [];

const isQueueing = () => !require("node:tty").isatty(1) && process.stdout.writableLength > 0;

/** `process.exit()` drops the queue. What of ours it has not begun is still printed. */
function rescue() {
  /** @type {{ chunk: Buffer }[]} */
  const unbegun = /** @type {any} */ (process.stdout).writableBuffer ?? [];
  for (const { chunk } of unbegun) if (queued.has(chunk)) native.writeOutput(chunk);
}

/** @param {Buffer} bytes */
function enqueue(bytes) {
  if (bytes.length === 0) return;
  if (queued.size === 0) process.prependListener("exit", rescue);
  queued.add(bytes);
  process.stdout.write(bytes, (error) => {
    // A closed pipe is no failure, as for `console.log`.
    if (error && process.stdout.listenerCount("error") === 0) process.stdout.once("error", () => {});
    queued.delete(bytes);
    if (queued.size > 0) return;
    process.off("exit", rescue);
    for (const callback of waiting.splice(0)) process.nextTick(callback);
  });
}

/**
 * @template T
 * @param {() => T} print a call that may make the addon print
 * @returns {T}
 */
function inOrder(print) {
  if (!isQueueing()) return print();
  native.divertOutput();
  try {
    return print();
  } finally {
    enqueue(native.takeOutput());
  }
}

/** @param {() => void} callback called on a later tick, once all that doku has printed is out */
function whenPrinted(callback) {
  process.nextTick(() => (queued.size === 0 ? callback() : waiting.push(callback)));
}

/** @returns {Promise<unknown>} resolves once all that the host has written so far is out */
function whenStdoutIsIdle() {
  return new Promise((resolve) => (isQueueing() ? process.stdout.write("", resolve) : resolve(undefined)));
}

module.exports = { inOrder, whenPrinted, whenStdoutIsIdle };
