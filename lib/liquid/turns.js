// Paused renders go on one at a time, each in its own turn of the event loop, so many block it no longer than one.
"use strict";
// Taken now, so that a test's fake timers cannot hold a render up.
const { setImmediate } = require("node:timers");

/** @type {Set<() => void>} in the order of arrival */
const waiting = new Set();

function wakeFirst() {
  const [wake] = waiting;
  waiting.delete(wake);
  if (waiting.size > 0) setImmediate(wakeFirst);
  wake();
}

/** @returns {Promise<void>} */
function nextTurn() {
  if (waiting.size === 0) setImmediate(wakeFirst);
  return new Promise((resolve) => waiting.add(resolve));
}

module.exports = { nextTurn };
