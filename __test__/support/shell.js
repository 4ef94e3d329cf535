// Running a program under a shell, and judging the terminal that it leaves behind.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");

/** A script that runs `command` and reports on the terminal's modes after it. The shell repairs nothing. */
const reporting = (command) =>
  `before=$(stty -g); echo earlier; ${command}
  echo "status $?"; [ "$(stty -g)" = "$before" ] && echo "modes kept" || echo "modes changed"; read`;

/** For a terminal that runs a `reporting` script. */
async function assertRestored(terminal, status) {
  await terminal.until(/modes \w+/);
  const { buffer, modes } = terminal.emulator;
  assert.equal(buffer.active.type, "normal");
  assert.match(terminal.screen(), new RegExp(`^earlier\n[^]*status ${status}\nmodes kept`));
  assert.deepEqual([modes.wraparoundMode, modes.bracketedPasteMode], [true, false]);
  assert.ok(terminal.output.lastIndexOf("\x1b[?25h") > terminal.output.lastIndexOf("\x1b[?25l"), "the cursor shows");
  assert.ok(terminal.line(terminal.rows().indexOf("modes kept")).getCell(0).isAttributeDefault());
}

/** For conditions outside the terminal, which nothing announces. */
async function eventually(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 6000, `never held: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** A shell command that waits for the test to write `file`. */
const awaiting = (file) => `until [ -e ${file} ]; do sleep 0.02; done`;

/** The command, in a way that leaves its process id in the file `pid`. */
const DOKU_WITH_PID = `sh -c 'echo $$ >pid; exec doku "$@"' sh`;

const pidIn = (space) => Number(fs.readFileSync(space.at("pid"), "utf8"));

/** An interactive shell, with job control. It reports on its jobs at once. */
async function prompt(space, options) {
  const terminal = space.open(["bash", "--norc", "-ib"], { rows: 30, ...options, env: { PS1: "$ ", HISTFILE: "" } });
  await terminal.until(/^\$/);
  return terminal;
}

module.exports = { DOKU_WITH_PID, assertRestored, awaiting, eventually, pidIn, prompt, reporting };
