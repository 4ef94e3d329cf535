// What depends on the operating system: the terminal, files that change, other programs, time zones.
// The workflow runs this file on every platform, so it uses no shell and no Unix tools. Windows redraws
// what a program writes, so it judges screens and not escape sequences.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { numbered, workspace } = require("./support");
const { eventually } = require("./support/shell.js");

const LINES = { "lines.txt": numbered(500) };
const addonOnly = { skip: process.env.DOKU_COMMAND === "executable" && "the executable has no API" };

async function quit(terminal) {
  terminal.pty.write("q");
  assert.equal((await terminal.ended()).exitCode, 0);
}

test("a file and standard input are printed", (t) => {
  const space = workspace(t, { "é 界.doky": "@{shrug}@" });
  assert.equal(space.print(["é 界.doky"]).stdout, "¯\\_(ツ)_/¯\n");
  assert.equal(space.print(["--format", "doky"], { input: "@{shrug}@" }).stdout, "¯\\_(ツ)_/¯\n");
});

test("the viewer scrolls, searches, follows a resize and leaves the screen", async (t) => {
  const terminal = workspace(t, { "a.txt": `${numbered(500)}café\n${numbered(50, "more")}` }).view(["a.txt"]);
  await terminal.until(/line 1\b/);
  await terminal.type("\x1b[B", () => /line 2\b/.test(terminal.rows()[1]));
  await terminal.type("/fé\r", "café");
  await terminal.type("\x1b[H", /line 1\b/);
  terminal.resize(80, 30);
  await terminal.until("line 20");
  await quit(terminal);
  await terminal.until(() => !terminal.screen().includes("line 20"));
});

test("the viewer shows a pipe, and takes keys from the terminal", async (t) => {
  const program = `
    const [doku, ...args] = require(${JSON.stringify(require.resolve("../scripts/terminal.js"))}).DOKU;
    const options = { input: require("fs").readFileSync("lines.txt"), stdio: ["pipe", "inherit", "inherit"] };
    process.exit(require("child_process").spawnSync(doku, args, options).status ?? 1);`;
  const terminal = workspace(t, { ...LINES, "pipe.js": program }).open([process.execPath, "pipe.js"]);
  await terminal.until(/line 1\b/);
  await terminal.type("\x1b[F", "line 500");
  await quit(terminal);
});

test("a program opens a viewer, and goes on when it closes", addonOnly, async (t) => {
  const program = `new (require("doku.js"))("from a program").subToEvent("doku-end", () => console.log("went on"));`;
  const terminal = workspace(t, { "host.js": program }).open([process.execPath, "host.js"]);
  await terminal.until("from a program");
  await terminal.type("q", "went on");
  assert.equal((await terminal.ended()).exitCode, 0);
});

test("a followed file grows, and is followed through a rotation", async (t) => {
  const space = workspace(t, { "app.txt": "first\n" });
  const terminal = space.view(["--follow", "app.txt"]);
  await terminal.until("first");
  fs.appendFileSync(space.at("app.txt"), "second\n");
  await terminal.until("second");
  fs.renameSync(space.at("app.txt"), space.at("app.txt.1"));
  space.write("app.txt", "in the file that took its name\n");
  await terminal.until("took its name");
  await quit(terminal);
});

test("Liquid is filled at its nesting limit", (t) => {
  const source = `${"{% for a in (1..1) %}".repeat(500)}deep${"{% endfor %}".repeat(500)}`;
  const { stdout, stderr } = workspace(t, { "a.txt.liquid": source }).print(["a.txt.liquid"]);
  assert.deepEqual([stdout.trim(), stderr], ["deep", ""]);
});

test("log times are in the zone that TZ names", (t) => {
  const input = ["01", "07"].map((month) => `{"time":"2024-${month}-15T12:00:00Z","level":30,"msg":"m"}\n`).join("");
  const { stdout } = workspace(t).print(["--pretty"], { input, env: { TZ: "Europe/Berlin" } });
  assert.deepEqual(stdout.match(/\d\d:00:00/g), ["13:00:00", "14:00:00"]);
});

test(":write replaces the file that is shown", async (t) => {
  const space = workspace(t, LINES);
  const terminal = space.view(["lines.txt"], { columns: 100 });
  await terminal.until(/line 1\b/);
  await terminal.type("&line 499\r", "line 499");
  await terminal.type(":write lines.txt\r", "Overwrite");
  await terminal.type("y", "Wrote 1 line");
  await quit(terminal);
  assert.equal(fs.readFileSync(space.at("lines.txt"), "utf8"), "line 499\n");
  assert.deepEqual(fs.readdirSync(space.at(".")).sort(), ["lines.txt", "node_modules"]);
});

/** Puts a command that runs `source` on the PATH, as npm would: on Windows it is a batch file. Gives its path. */
function installCommand(space, name, source) {
  space.write(`${name}.js`, source);
  const node = `"${process.execPath}" "${space.at(`${name}.js`)}"`;
  const file = `node_modules/.bin/${name}`;
  space.write(`${file}.cmd`, `@${node} %*\r\n`);
  space.write(file, `#!/bin/sh\nexec ${node} "$@"\n`);
  fs.chmodSync(space.at(file), 0o755);
  return space.at(file);
}

/** A program that puts its arguments in the file `arguments`. */
const RECORDER = `
  const fs = require("fs");
  fs.writeFileSync("part", JSON.stringify(process.argv.slice(2)));
  fs.renameSync("part", "arguments");`;

async function recordedArguments(space) {
  await eventually(() => fs.existsSync(space.at("arguments")));
  return JSON.parse(fs.readFileSync(space.at("arguments"), "utf8"));
}

test("BROWSER may be a path, and gets the address as one argument", async (t) => {
  const address = "https://doku.invalid/?a=%OS%&b=1";
  const space = workspace(t, { "a.md": `[link](${address})` });
  const BROWSER = `${installCommand(space, "record", RECORDER)} --new`;
  const terminal = space.view(["a.md"], { env: { BROWSER } });
  await terminal.until("link");
  terminal.pty.write("}\r");
  assert.deepEqual(await recordedArguments(space), ["--new", address]);
  await quit(terminal);
});

test("DOKU may hold a path", (t) => {
  const space = workspace(t, { "a.txt.liquid": "{{ word }}", "data.json": '{ "word": "found" }' });
  const { stdout, stderr } = space.print(["a.txt.liquid"], { env: { DOKU: `--data ${space.at("data.json")}` } });
  assert.deepEqual([stdout.trim(), stderr], ["found", ""]);
});

test("the editor is found on the PATH, and gets the file's name as one argument", async (t) => {
  const name = "a & b ^ %OS% (c) 'd' $e!.txt";
  const space = workspace(t, { [name]: "before" });
  installCommand(space, "record", `${RECORDER} fs.writeFileSync(process.argv.at(-1), "edited");`);
  const terminal = space.view([name], { env: { VISUAL: 'record "x y"' } });
  await terminal.until("before");
  await terminal.type("v", "edited");
  assert.deepEqual(await recordedArguments(space), ["x y", "+1", space.at(name)]);
  await quit(terminal);
});

test("Ctrl+C ends the editor and not the viewer", async (t) => {
  const space = workspace(t, { ...LINES, "editor.js": 'console.log("editing"); setInterval(() => {}, 1000);' });
  const terminal = space.view(["lines.txt"], { columns: 200, env: { VISUAL: `"${process.execPath}" editor.js` } });
  await terminal.until(/line 1\b/);
  await terminal.type("v", "editing");
  await terminal.type("\x03", "ended with");
  await quit(terminal);
});

const hasSignals = { skip: addonOnly.skip || (process.platform === "win32" && "Windows has no signals") };

for (const [when, ending] of [
  ["is open", ""],
  ["has closed", "q"],
]) {
  test(`SIGTERM ends a program and leaves the usual screen, when a worker's viewer ${when}`, hasSignals, async (t) => {
    const inWorker = 'new (require("doku.js"))("from a worker")';
    const program = `
      new (require("worker_threads").Worker)(${JSON.stringify(inWorker)}, { eval: true })
        .on("exit", () => console.log("worker ended"));
      setInterval(() => {}, 1000);`;
    const terminal = workspace(t, { "host.js": program }).open([process.execPath, "host.js"]);
    await terminal.until("from a worker");
    if (ending) await terminal.type(ending, "worker ended");
    terminal.pty.kill("SIGTERM");
    assert.equal((await terminal.ended()).signal, 15);
    await terminal.until(() => terminal.emulator.buffer.active.type === "normal");
  });
}

test("a hang-up ends a program that has a viewer, with no error", addonOnly, async (t) => {
  // Windows can raise no SIGHUP, so the program acts as if one had come. Elsewhere it poses as Windows.
  const program = `
    new (require("doku.js"))("from a program");
    Object.defineProperty(process, "platform", { value: "win32" });
    const { kill } = process;
    process.kill = (pid, signal) => (require("fs").writeFileSync("raised", signal), kill(pid, signal));
    process.emit("SIGHUP", "SIGHUP");`;
  const space = workspace(t, { "host.js": program });
  const terminal = space.open([process.execPath, "host.js"]);
  await terminal.ended();
  assert.equal(fs.readFileSync(space.at("raised"), "utf8"), "SIGTERM");
  assert.doesNotMatch(terminal.output, /Error/);
});
