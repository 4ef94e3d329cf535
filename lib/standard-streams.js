// The host's standard streams, which Node makes when they are first asked for.
"use strict";
const { isatty } = require("node:tty");

const NAMES = /** @type {const} */ (["stdin", "stdout", "stderr"]);

/**
 * @param {number} descriptor 0, 1 or 2
 * @returns {any} the stream, if it is a terminal's. A worker's is not: it leads to the main thread
 */
function terminalStream(descriptor) {
  try {
    const stream = isatty(descriptor) ? process[NAMES[descriptor]] : undefined;
    return stream?.isTTY ? stream : undefined;
  } catch {
    // The terminal has just been closed.
    return undefined;
  }
}

module.exports = { terminalStream };
