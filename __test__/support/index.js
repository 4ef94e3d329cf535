"use strict";
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { DOKU, Terminal, cleanEnvironment } = require("../../scripts/terminal.js");

const ROOT = path.join(__dirname, "..", "..");
const numbered = (count, word = "line") => Array.from({ length: count }, (_, n) => `${word} ${n + 1}\n`).join("");

/** A folder with `files` in it, in which `doku.js` resolves and `doku` is on the PATH. It goes when the test ends. */
function workspace(t, files = {}, packageRoot = ROOT) {
  const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "doku-test-")));
  const terminals = [];
  t.after(() => {
    for (const terminal of terminals) terminal.close();
    fs.rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  });
  const at = (name) => path.join(cwd, name);
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  fs.mkdirSync(at("node_modules/.bin"), { recursive: true });
  fs.symlinkSync(packageRoot, at("node_modules/doku.js"), "junction");
  fs.symlinkSync(DOKU.at(-1), at("node_modules/.bin/doku"));
  const PATH = [at("node_modules/.bin"), path.dirname(process.execPath), process.env.PATH].join(path.delimiter);

  const open = (command, options) => {
    // Tests of other things read the classic frame and status line. `theme.test.js` has the default look.
    terminals.push(new Terminal(command, { cwd, ...options, env: { PATH, DOKU_THEME: "classic", ...options?.env } }));
    return terminals.at(-1);
  };
  const pipe = ([program, ...args], { env, input } = {}) =>
    spawnSync(program, args, { cwd, input, env: cleanEnvironment({ PATH, ...env }), encoding: "utf8", maxBuffer: 1e9 });
  return {
    at,
    write,
    open,
    pipe,
    /** The command in a terminal. */
    view: (args, options) => open([...DOKU, ...args], options),
    /** A shell script in a terminal. */
    shell: (script, options) => open(["bash", "-c", script], options),
    /** The command with pipes for its input and output. */
    print: (args, options) => pipe([...DOKU, ...args], options),
  };
}

/** The text rows of the frame, without its sides. */
const body = (terminal) => terminal.rows().flatMap((row) => /^ *█ (.*)█$/.exec(row)?.[1].trimEnd() ?? []);

/** The emulator's cell at which `word` starts, in a row that has no wide character before it. */
function cellOf(terminal, word) {
  const row = terminal.rows().findIndex((text) => text.includes(word));
  return terminal.line(row).getCell(terminal.rows()[row].indexOf(word));
}

module.exports = { ROOT, body, cellOf, numbered, workspace };
