// The life of one viewer: showing it, sharing the process meanwhile, and reporting how it ended.
"use strict";
const native = require("./native.js");
const { callNative } = require("./arguments.js");
const { guardTerminal, onExit } = require("./host.js");
const { inOrder, whenPrinted, whenStdoutIsIdle } = require("./output.js");
const { StdinGuard } = require("./stdin.js");
const { interceptTerminalWrites } = require("./terminal-writes.js");
const { TextJoiner } = require("./text-joiner.js");

/** @typedef {{ text?: string, paths?: string[], stream?: unknown }} Content one of the three */
/** @typedef {import("../index.js").CloseResult} Result */

/** The addon copies each piece of appended text, so a long string goes in several. */
const PIECE_LENGTH = 1 << 20;

/** @type {Viewer | undefined} the one whose `quitIfOneScreen` waits for the end of this turn */
let fittingViewer;

/**
 * The addon redraws the last rows of Markdown that it prints, so it must know of all other output.
 * @param {Uint8Array} bytes
 */
function writeThroughAddon(bytes) {
  native.writeOutput(bytes);
  return true;
}

/** The JavaScript half of a viewer. The addon's half says which state it is in. */
class Viewer {
  #native;
  #onEnd;
  /** @type {"text" | "file" | "stream"} */
  #kind;
  #text = new TextJoiner();
  /** @type {Map<string, () => void>} */
  #keyHandlers = new Map();
  /** @type {import("./stream.js").StreamPump | undefined} */
  #pump;
  /** @type {StdinGuard | undefined} */
  #stdin;
  /** Undoes what the present state has changed in the process. */
  #releaseHost = () => {};
  #releaseSignal = () => {};
  /** @type {(() => void) | undefined} lets the host write to the terminal directly again */
  #releaseWrites;
  /** Whether `line` and `search` are applied again when text is added. */
  #awaitsText;
  #isSettleScheduled = false;
  #isFlushedAtExit = false;
  #isClosed = false;
  #hasEnded = false;

  /**
   * @param {Content} content
   * @param {string | undefined} header
   * @param {Record<string, unknown>} options those that the addon takes
   * @param {AbortSignal | undefined} signal
   * @param {(result: Result) => void} onEnd called once, and never before the constructor's tick is over
   */
  constructor({ text, paths, stream }, header, options, signal, onEnd) {
    this.#kind = stream ? "stream" : paths === undefined ? "text" : "file";
    this.#onEnd = onEnd;
    this.#native = callNative(() => new native.Viewer(this.#kind, paths ?? [text ?? ""], header, options));
    this.#awaitsText = text !== undefined && ("line" in options || "search" in options);
    if (!signal?.aborted) {
      if (fittingViewer) fittingViewer.#settle(true);
      inOrder(() => callNative(() => this.#native.show(this.#onEvent)));
    }
    if (stream) this.#pump = new (require("./stream.js").StreamPump)(stream, this.#native, whenStdoutIsIdle());
    this.#enterState();
    if (signal) {
      const close = () => this.close();
      signal.addEventListener("abort", close);
      this.#releaseSignal = () => signal.removeEventListener("abort", close);
    }
    if (this.#awaitsText && text !== "") setImmediate(() => (this.#awaitsText = false));
  }

  /** @returns {number} */
  get line() {
    return this.#native.line;
  }

  set line(line) {
    this.#native.setLine(line);
  }

  /** @param {string} text */
  append(text) {
    if (this.#kind !== "text") throw new Error(`cannot append to a viewer that shows a ${this.#kind}`);
    for (let start = 0; start < text.length; start += PIECE_LENGTH) {
      inOrder(() => this.#native.append(this.#text.push(text.slice(start, start + PIECE_LENGTH))));
    }
    if (text !== "") this.#noteNewText();
    this.#routeHostWrites(this.#native.isLive);
    // Printing holds back an unfinished line or block.
    if (this.#native.state === "printed" && !this.#isFlushedAtExit) {
      this.#isFlushedAtExit = true;
      process.on("exit", () => this.#finish());
    }
  }

  /** @param {string} text */
  setContent(text) {
    this.#pump?.release();
    inOrder(() => this.#native.setContent(text));
    this.#text.flush();
    this.#kind = "text";
    if (text !== "") this.#noteNewText();
  }

  /** @param {string} text */
  setHeader(text) {
    this.#native.setHeader(text);
  }

  /**
   * @param {string} key
   * @param {string} description
   * @param {() => void} handler
   */
  bindKey(key, description, handler) {
    this.#keyHandlers.set(callNative(() => this.#native.bindKey(key, description)), handler);
  }

  close() {
    this.#isClosed ||= this.#native.state !== "printed" && this.#native.state !== "fitting";
    inOrder(() => this.#finish());
    this.#endSoon();
  }

  /** Takes from the process what the addon's state needs. */
  #enterState() {
    this.#releaseHost();
    switch (this.#native.state) {
      case "idle":
        return this.close();
      case "printed":
        return this.#endSoon();
      case "streaming":
        return this.#holdUntilNextState(
          onExit(() => this.close()),
          require("node:tty").isatty(1) ? interceptTerminalWrites(writeThroughAddon) : () => {},
        );
      case "fitting":
        fittingViewer = this;
        this.#scheduleSettle();
        return this.#holdUntilNextState(
          () => (fittingViewer = undefined),
          onExit(() => this.close()),
          // What has been appended is printed before anything that the host writes.
          interceptTerminalWrites((bytes) => (this.#settle(false), writeThroughAddon(bytes))),
        );
      case "viewing": {
        const stdin = new StdinGuard((bytes) => this.#native.pushInput(bytes));
        this.#stdin = stdin;
        setImmediate(() => this.#native.markReady());
        return this.#holdUntilNextState(
          () => stdin.release(this.#native.takeInput()),
          guardTerminal(() => this.close()),
          interceptTerminalWrites(native.holdOutput),
        );
      }
    }
  }

  /** @param {(() => void)[]} releases */
  #holdUntilNextState(...releases) {
    this.#releaseHost = () => {
      for (const release of releases.splice(0)) release();
    };
  }

  /**
   * The host's handlers run outside the addon's call, in which Deno would drop what they throw.
   * @param {string} name
   * @param {Buffer} data
   */
  #onEvent = (name, data) => process.nextTick(() => this.#handle(name, data));

  /**
   * @param {string} name
   * @param {Buffer} data
   */
  #handle(name, data) {
    if (this.#hasEnded || this.#isClosed) return;
    if (name === "typed") this.#stdin?.echo(data);
    else if (name === "key") this.#keyHandlers.get(data.toString())?.();
    else if (name === "printed") this.#advance(() => this.#native.afterPrinting(this.#onEvent), true);
    else this.#end();
  }

  /** @param {boolean} isWanted whether the host's writes to the terminal are to go through the addon */
  #routeHostWrites(isWanted) {
    if (isWanted) {
      // One write is enough to tell it, until more text is appended.
      this.#releaseWrites ??= interceptTerminalWrites((bytes) => (this.#routeHostWrites(false), writeThroughAddon(bytes)));
    } else {
      this.#releaseWrites?.();
      this.#releaseWrites = undefined;
    }
  }

  #noteNewText() {
    if (this.#awaitsText) this.#scheduleSettle();
    this.#awaitsText = false;
  }

  #scheduleSettle() {
    if (this.#isSettleScheduled) return;
    this.#isSettleScheduled = true;
    setImmediate(() => this.#settle(true));
  }

  /** @param {boolean} isFinal whether the host has added all the text that it had */
  #settle(isFinal) {
    this.#advance(() => this.#native.settle(isFinal, this.#onEvent), false);
  }

  /**
   * Runs a step that may change the state. No caller is there to catch its failure, so that ends the viewer.
   * @param {() => void} step
   * @param {boolean} isStateLeft whether the state is known to be over, though `setContent` may have ended it
   */
  #advance(step, isStateLeft) {
    const state = this.#native.state;
    try {
      step();
    } catch (error) {
      process.nextTick(() => this.#end(/** @type {Error} */ (error)));
      return this.#releaseHost();
    }
    if (isStateLeft || this.#native.state !== state) this.#enterState();
  }

  /** Restores the terminal or prints what is held back, and lets go of the source and the process. */
  #finish() {
    try {
      this.#pump?.release();
      const half = this.#text.flush();
      if (half) this.#native.append(half);
      this.#native.close();
    } finally {
      this.#routeHostWrites(false);
      this.#releaseHost();
    }
  }

  #endSoon() {
    // The second tick comes after `doku-start`.
    process.nextTick(() => whenPrinted(() => this.#end()));
  }

  /** @param {Error} [thrown] */
  #end(thrown) {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#releaseSignal();
    // Text that is appended later is still printed, and may go on from an unfinished line.
    if (this.#native.state === "printed") this.#pump?.release();
    else this.#finish();
    this.#releaseHost();

    const { line, reason, failure } = this.#native;
    // A compressed stream that the host has cut short is no failure.
    const isCutShort = this.#isClosed && this.#native.state === "printed" && !this.#pump?.failure;
    const message = thrown?.message ?? (isCutShort ? undefined : failure);
    if (message == null) return this.#onEnd({ reason: reason ?? (this.#isClosed ? "closed" : "printed"), line });
    // A warning is printed a tick later, and the usual listener exits before that.
    process.stderr.write(`doku: ${native.defuse(message)}\n`);
    const streamError = this.#native.state === "printed" ? this.#pump?.failure : undefined;
    this.#onEnd({ reason: "error", line, error: thrown ?? streamError ?? new Error(message) });
  }
}

module.exports = { Viewer };
