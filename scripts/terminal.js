// A program in a real pty with a terminal emulator behind it, for the tests, the benchmark and
// the screenshot.
"use strict";
const path = require("node:path");
const pty = require("@lydell/node-pty");
// Its typings need the browser build of xterm.js, so the type checker is not led to them.
const { UnicodeGraphemesAddon } = require(require.resolve("@xterm/addon-unicode-graphemes"));
const { Terminal: Emulator } = require("@xterm/headless");
const { EXECUTABLE } = require("./build.js");

/** The `doku` command of this checkout, as a program and its arguments. DOKU_COMMAND=executable picks that build. */
const DOKU =
  process.env.DOKU_COMMAND === "executable"
    ? [EXECUTABLE]
    : [process.execPath, path.join(__dirname, "..", "bin", "doku.js")];
/** Variables that would change how the programs under test start or look. */
const UNSET = ["NO_COLOR", "FORCE_COLOR", "COLORTERM", "COLORFGBG", "SSH_TTY", "DOKU", "DOKU_THEME", "LESS", "LESSOPEN", "LESSSECURE", "NODE_EXTRA_CA_CERTS", "NODE_TEST_CONTEXT"];
UNSET.push("PAGER", "MANPAGER", "GIT_PAGER", "PSQL_PAGER", "BAT_PAGER");
UNSET.push("GIT_EXEC_PATH", "LESS_TERMCAP_md", "LESS_TERMCAP_us");
const PATIENCE_MS = 60_000;
const IS_WINDOWS = process.platform === "win32";

/** @param {NodeJS.ProcessEnv} [extra] */
function cleanEnvironment(extra) {
  const inherited = Object.entries(process.env)
    // Windows ignores the case of a name, so its `Path` must not stay beside a new `PATH`.
    .map(([name, value]) => /** @type {const} */ ([IS_WINDOWS ? name.toUpperCase() : name, value]))
    .filter(([name]) => !UNSET.includes(name));
  // An empty DOKU_HISTORY keeps searches out of the user's own history.
  return { ...Object.fromEntries(inherited), TERM: "xterm-256color", LC_ALL: "C.UTF-8", DOKU_HISTORY: "", ...extra };
}

class Terminal {
  /** All that the program has written. */
  output = "";
  /** When the last of it arrived. */
  arrivedAt = 0;
  /** @type {{ exitCode: number, signal?: number } | undefined} */
  exit;
  /** @type {Set<() => void>} */
  #waiters = new Set();
  #unparsed = 0;

  /**
   * @param {string[]} command
   * @param {{ columns?: number, rows?: number, cwd?: string, env?: NodeJS.ProcessEnv, isEmulated?: boolean }} [options]
   *   Without the emulator only `output` is kept, which leaves the cores to the program.
   */
  constructor([program, ...args], { columns = 60, rows = 12, cwd, env, isEmulated = true } = {}) {
    this.emulator = new Emulator({ cols: columns, rows, allowProposedApi: true });
    if (isEmulated) this.emulator.loadAddon(new UnicodeGraphemesAddon());
    this.startedAt = performance.now();
    this.pty = pty.spawn(program, args, { cols: columns, rows, cwd, env: cleanEnvironment(env) });
    this.pty.onData((data) => {
      this.arrivedAt = performance.now();
      this.output += data;
      if (!isEmulated) return this.#wake();
      this.#unparsed++;
      this.emulator.write(data, () => {
        this.#unparsed--;
        this.#wake();
      });
    });
    // A terminal answers questions, such as which modes are set.
    this.emulator.onData((reply) => {
      if (!this.exit) this.pty.write(reply);
    });
    this.pty.onExit((exit) => {
      this.exit = exit;
      this.#wake();
    });
  }

  #wake() {
    const isMidFrame = this.output.lastIndexOf("\x1b[?2026h") > this.output.lastIndexOf("\x1b[?2026l");
    if (this.#unparsed === 0 && (!isMidFrame || this.exit)) for (const waiter of [...this.#waiters]) waiter();
  }

  /**
   * Waits until the screen has `wanted`, or `wanted` returns true.
   * @param {string | RegExp | (() => unknown)} wanted
   * @returns {Promise<void>}
   */
  until(wanted) {
    const holds = () => {
      if (typeof wanted === "function") return wanted();
      return typeof wanted === "string" ? this.screen().includes(wanted) : wanted.test(this.screen());
    };
    return new Promise((resolve, reject) => {
      const waiter = () => {
        if (!holds()) return;
        clearTimeout(timer);
        this.#waiters.delete(waiter);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiters.delete(waiter);
        reject(new Error(`never saw ${wanted} on:\n${this.screen().trim() || this.output.slice(-500)}`));
      }, PATIENCE_MS);
      this.#waiters.add(waiter);
      this.#wake();
    });
  }

  /**
   * Types `keys`, then waits as `until` does.
   * @param {string} keys
   * @param {string | RegExp | (() => unknown)} wanted
   */
  type(keys, wanted) {
    this.pty.write(keys);
    return this.until(wanted);
  }

  async ended() {
    await this.until(() => this.exit);
    return /** @type {{ exitCode: number, signal?: number }} */ (this.exit);
  }

  /**
   * @param {number} columns
   * @param {number} rows
   */
  resize(columns, rows) {
    this.emulator.resize(columns, rows);
    this.pty.resize(columns, rows);
  }

  /** @param {number} row */
  line(row) {
    const buffer = this.emulator.buffer.active;
    return /** @type {import("@xterm/headless").IBufferLine} */ (buffer.getLine(buffer.baseY + row));
  }

  rows() {
    return Array.from({ length: this.emulator.rows }, (_, row) => this.line(row).translateToString(true).trimEnd());
  }

  screen() {
    return this.rows().join("\n");
  }

  close() {
    if (!this.exit) this.pty.kill(IS_WINDOWS ? undefined : "SIGKILL");
  }
}

module.exports = { DOKU, Terminal, cleanEnvironment };
