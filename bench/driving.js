// The moves that the viewer's benchmarks share.
"use strict";
const { FIRST } = require("./inputs.js");
const { inTerminal, peakMegabytes, seen } = require("./measure.js");

/** The status row once the end is on screen and the count is final. */
const COUNTED = /100% ↔ (?:\[|[a-z]+ )\d+-(\d+)\]?\/\1(?![\d…])/;
/** What follows the match on the last line. The prompt's echo does not have it. */
const FOUND = "found";

/** @param {string[]} command */
const firstScreen = (command) =>
  inTerminal(command, async (terminal) => (await seen(terminal, "", FIRST)) - terminal.startedAt);

/** @type {(command: string[], keys: string, ...wanted: (string | RegExp)[]) => Promise<number>} */
const sinceLaunch = (command, keys, ...wanted) =>
  inTerminal(command, async (terminal) => {
    await seen(terminal, "", FIRST);
    return (await seen(terminal, keys, ...wanted)) - terminal.startedAt;
  });

/**
 * From the first screen, so doku is still counting when the search starts.
 * @type {(command: string[], keys: string) => Promise<number>}
 */
const search = (command, keys) =>
  inTerminal(command, async (terminal) => {
    const start = await seen(terminal, "", FIRST);
    return (await seen(terminal, keys, FOUND)) - start;
  });

/** @type {(command: string[], keys: string, ...wanted: (string | RegExp)[]) => Promise<number>} */
const memory = (command, keys, ...wanted) =>
  inTerminal(command, async (terminal) => {
    await seen(terminal, "", FIRST);
    await seen(terminal, keys, ...wanted);
    return peakMegabytes(terminal.pty.pid);
  });

module.exports = { COUNTED, FOUND, firstScreen, memory, search, sinceLaunch };
