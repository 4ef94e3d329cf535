// Lets a viewer finish before the process ends: at an exit, a crash or a signal.
"use strict";

/** @type {NodeJS.Signals[]} */
const SIGNALS = ["SIGTERM", "SIGHUP", "SIGINT"];

/**
 * The package signal-exit, which many spinners use, listens only to clean up: like us, it lets the
 * signal end the process once it is the last listener.
 * @returns {number}
 */
function countCleanupListeners() {
  const emitters = [
    /** @type {any} */ (globalThis)[Symbol.for("signal-exit emitter")],
    /** @type {any} */ (process).__signal_exit_emitter__,
  ];
  return emitters.reduce((count, emitter) => count + (emitter?.count ?? 0), 0);
}

/**
 * @param {() => void} listener runs before the host's own exit listeners, which may print
 * @returns {() => void} removes it
 */
function onExit(listener) {
  process.prependListener("exit", listener);
  return () => process.off("exit", listener);
}

/**
 * Calls `restore` if the process is ending.
 * @param {() => void} restore gives the terminal back before it returns
 * @returns {() => void} leaves the process as it was found
 */
function guardTerminal(restore) {
  const onCrash = () => {
    // Node prints the trace next, and the alternate screen would take it away.
    if (process.listenerCount("uncaughtException") === 0 && !process.hasUncaughtExceptionCaptureCallback()) restore();
  };
  /** @param {NodeJS.Signals} signal */
  const onSignal = (signal) => {
    if (process.listenerCount(signal) > 1 + countCleanupListeners()) return;
    restore();
    release();
    if (process.listenerCount(signal) > 0) return;
    // Windows cannot raise SIGHUP, which there means that the console has closed.
    process.kill(process.pid, process.platform === "win32" && signal === "SIGHUP" ? "SIGTERM" : signal);
  };
  const release = () => {
    process.off("exit", restore).off("uncaughtExceptionMonitor", onCrash);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };

  // Going first, we restore before the host's exit listeners print, and still count its `once` listeners.
  process.prependListener("exit", restore).prependListener("uncaughtExceptionMonitor", onCrash);
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  return release;
}

module.exports = { guardTerminal, onExit };
