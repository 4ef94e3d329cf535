// Ends a render when its signal is aborted or its time is up, even while it waits for a callback or a file.
"use strict";
const { clearTimeout, setTimeout } = require("node:timers");
const { describe, errors } = require("./errors.js");

/** A timer cannot wait longer. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** The error that a watchdog throws. It has no place in the template yet. */
class WatchdogError extends errors.RenderError {
  /** @param {Error} located the same failure as the engine tells it, which gains this one's name and cause */
  at(located) {
    for (const key of ["name", "code", "cause"]) {
      const property = Object.getOwnPropertyDescriptor(this, key);
      if (property) Object.defineProperty(located, key, property);
    }
    return located;
  }
}

/**
 * The watchdogs of each signal share one listener: a server may give one signal to all its renders.
 * @type {WeakMap<AbortSignal, Set<() => void>>}
 */
const watchers = new WeakMap();

/** @this {AbortSignal} */
function wakeWatchers() {
  watchers.get(this)?.forEach((wake) => wake());
}

/**
 * @param {AbortSignal} signal
 * @param {() => void} wake
 */
function addWatcher(signal, wake) {
  if (!watchers.has(signal)) signal.addEventListener("abort", wakeWatchers);
  watchers.set(signal, (watchers.get(signal) ?? new Set()).add(wake));
}

/**
 * Removes the listener with the last watcher: Node never frees a signal from `AbortSignal.any` that has one.
 * @param {AbortSignal} signal
 * @param {() => void} wake
 */
function removeWatcher(signal, wake) {
  const wakes = watchers.get(signal);
  if (!wakes?.delete(wake) || wakes.size > 0) return;
  watchers.delete(signal);
  signal.removeEventListener("abort", wakeWatchers);
}

/** The abort signal and time limit of one render. */
class Watchdog {
  #signal;
  #time;
  #deadline;
  /** @type {NodeJS.Timeout | undefined} */
  #timer;
  /** @type {Set<(error: unknown) => void>} */
  #waiting = new Set();
  /** @type {WatchdogError | undefined} */
  #stop;
  #isArmed = false;
  #isClosed = false;

  /**
   * @param {AbortSignal | undefined} signal
   * @param {number} time in milliseconds
   */
  constructor(signal, time) {
    this.#signal = signal;
    this.#time = time;
    this.#deadline = performance.now() + time;
  }

  /**
   * Returns a watchdog, or `undefined` if there is neither a signal nor a time limit.
   * @param {AbortSignal | null | undefined} signal
   * @param {number} time
   */
  static create(signal, time) {
    if (signal == null) return time === Infinity ? undefined : new Watchdog(undefined, time);
    if (typeof signal.aborted !== "boolean" || typeof signal.addEventListener !== "function") {
      throw new TypeError("the signal option must be an AbortSignal");
    }
    return new Watchdog(signal, time);
  }

  /** Throws if the render must end. */
  check() {
    const stop = this.#reason();
    if (stop) throw stop;
  }

  /**
   * Settles as `promise` does, unless the render must end first.
   * @template T
   * @param {PromiseLike<T>} promise
   * @returns {Promise<T>}
   */
  race(promise) {
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      Promise.resolve(promise)
        .then(resolve, reject)
        .then(() => this.#waiting.delete(reject));
      if (this.#stop) reject(this.#stop);
      else if (!this.#isArmed && !this.#isClosed) this.#arm();
    });
  }

  close() {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    if (this.#signal) removeWatcher(this.#signal, this.#wake);
  }

  #arm() {
    this.#isArmed = true;
    if (this.#signal) addWatcher(this.#signal, this.#wake);
    this.#wake();
  }

  #wake = () => {
    const stop = this.#reason();
    if (stop) return this.#waiting.forEach((reject) => reject(stop));
    // A timer may fire a little early, and is then set again.
    const left = this.#deadline - performance.now();
    if (left < Infinity) this.#timer = setTimeout(this.#wake, Math.min(Math.max(left, 1), LONGEST_DELAY));
  };

  #reason() {
    if (this.#stop || this.#isClosed) return this.#stop;
    if (this.#signal?.aborted) {
      const cause = this.#signal.reason;
      this.#stop = new WatchdogError(`the render was aborted by its signal: ${describe(cause)}`, { cause });
      Object.assign(this.#stop, { name: "AbortError", code: "ABORT_ERR" });
    } else if (this.#time < Infinity && performance.now() > this.#deadline) {
      this.#stop = new WatchdogError(`the render took too long (the time limit is ${this.#time} ms)`);
    }
    return this.#stop;
  }
}

module.exports = { WatchdogError, Watchdog };
