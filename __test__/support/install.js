// What the install tests share: scratch folders, commands run as a user runs them, and the checks of an install.
"use strict";
const assert = require("node:assert/strict");
const { exec } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const ROOT = path.join(__dirname, "..", "..");
const BINARY = path.join(ROOT, "native", `doku.${process.platform}-${process.arch}.node`);
const COMMAND_TIMEOUT_MS = 20 * 60_000;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "doku-install-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

function makeFolder(files = {}) {
  const folder = fs.mkdtempSync(path.join(scratch, "f"));
  writeFiles(folder, files);
  return folder;
}

/** A user's project, with a document whose commands show whether it was rendered. */
function makeProject() {
  return makeFolder({ "package.json": "{}", "sample.doky": "@{c.bright}@Installed@{c.reset}@ @{shrug}@\n" });
}

/** This process's environment, less the variables whose names match. */
function envWithout(pattern) {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !pattern.test(name)));
}

/** Runs a shell command. It never blocks: a registry in this process has to answer meanwhile. */
function attempt(command, cwd, env) {
  return new Promise((resolve) => {
    const options = { cwd, env, timeout: COMMAND_TIMEOUT_MS };
    const child = exec(command, options, (error, stdout, stderr) => resolve({ ok: !error, stdout, stderr }));
    child.stdin.end();
  });
}

async function run(command, cwd, env) {
  const { ok, stdout, stderr } = await attempt(command, cwd, env);
  assert.ok(ok, `${command} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Where `npm install -g --prefix` puts the command. */
function globalCommand(prefix) {
  return path.join(prefix, process.platform === "win32" ? "" : "bin", "doku");
}

async function assertShowsSample(command, project, env) {
  assert.equal(await run(`${command} sample.doky`, project, env), "Installed ¯\\_(ツ)_/¯\n");
}

/** The README's first program has to print, in `project`, what it prints in the checkout. */
async function assertRunsReadmeProgram(project, env) {
  const [, program] = /^```js\r?\n(.*?)^```/ms.exec(fs.readFileSync(path.join(ROOT, "README.md"), "utf8"));
  const reference = makeFolder({ "readme.js": program });
  fs.mkdirSync(path.join(reference, "node_modules"));
  fs.symlinkSync(ROOT, path.join(reference, "node_modules", "doku.js"), "junction");
  const expected = await run("node readme.js", reference, env);
  assert.match(expected, /\w/);
  writeFiles(project, { "readme.js": program });
  assert.equal(await run("node readme.js", project, env), expected);
}

module.exports = {
  BINARY,
  ROOT,
  assertRunsReadmeProgram,
  assertShowsSample,
  attempt,
  envWithout,
  globalCommand,
  makeFolder,
  makeProject,
  run,
  writeFiles,
};
