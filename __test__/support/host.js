// Programs that embed the viewer, run in a terminal.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, numbered, workspace } = require("./index.js");
const { pidIn, reporting } = require("./shell.js");

/** `step(fn)` has the next `terminal.step()` call `fn`. It does not keep the program alive. */
const PRELUDE = `const Doku = require("doku.js"), fs = require("fs");
const text = ${JSON.stringify(numbered(99))};
const step = (fn) => {
  const timer = setInterval(() => fs.existsSync("step") && (clearInterval(timer), fs.rmSync("step"), fn()), 5).unref();
};
fs.writeFileSync("pid", String(process.pid));`;

const LIBRARIES = ["ink", "react", "@clack", "listr2", "chalk", "pino"];

/** Runs `program` under a shell that repairs nothing, and reports on the terminal's modes after it. */
function host(t, program, { packageRoot, runtime = "node", ...options } = {}) {
  const space = workspace(t, { "host.cjs": `${PRELUDE}\n${program}`, "package.json": "{}" }, packageRoot);
  for (const name of LIBRARIES) fs.symlinkSync(path.join(ROOT, "node_modules", name), space.at(`node_modules/${name}`));
  const terminal = space.shell(reporting(`${runtime} host.cjs`), { rows: 30, ...options });
  return Object.assign(terminal, { space, pid: () => pidIn(space), step: () => space.write("step", "") });
}

/** Scrolls by one key at a time, each of which must arrive. */
async function scroll(terminal, rows = 20) {
  await terminal.until("[0-");
  for (let row = 1; row <= rows; row++) await terminal.type("d", `[${row}-`);
}

module.exports = { PRELUDE, host, scroll };
