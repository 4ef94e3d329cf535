// The viewer inside a Node program: sharing the process, and giving the terminal back.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { describe, test } = require("node:test");
const { compile } = require("../scripts/build.js");
const { ROOT, body, numbered, workspace } = require("./support");
const { PRELUDE, host } = require("./support/host.js");
const { assertRestored, awaiting, eventually, reporting } = require("./support/shell.js");

test("a program for doku.js 0.1.1 runs unchanged", async (t) => {
  const terminal = host(
    t,
    `const viewer = new Doku(text, { toString: () => "Head" }, 1), seen = [];
    const removed = () => seen.push("removed");
    viewer.subToEvent("doku-start", (...args) => seen.push("start" + args.length));
    viewer.subToEvent("doku-end", removed);
    viewer.subToEvent("doku-end", (...args) => seen.push("end" + args.length));
    viewer.subToEvent("doku-end", () => (console.log(seen.join()), process.exit(0)));
    viewer.unsubToEvent("doku-end", removed);`,
  );
  await terminal.until(/▀Head▀/);
  await terminal.type("q", "start0,end0");
  await assertRestored(terminal, 0);
});

test("timers run, and a viewer nobody holds stays open and then lets the process end", async (t) => {
  const terminal = host(
    t,
    `require("v8").setFlagsFromString("--expose-gc");
    new Doku(text, "h");
    setTimeout(() => (require("vm").runInNewContext("gc")(), fs.writeFileSync("collected", "")), 1);`,
  );
  await eventually(() => fs.existsSync(terminal.space.at("collected")));
  await terminal.type("e", "line 99");
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
});

test("keys are answered while the host is busy", async (t) => {
  const terminal = host(t, `new Doku(text, "h"); while (!fs.existsSync("free"));`);
  await terminal.until("line 1");
  await terminal.type("e", "line 99");
  await terminal.type("q", "earlier");
  terminal.space.write("free", "");
  await assertRestored(terminal, 0);
});

test("Ctrl+C fires doku-end and ends the process with 0", async (t) => {
  const terminal = host(
    t,
    `new Doku(text).subToEvent("doku-end", () => console.log("ended")); setInterval(() => {}, 9);`,
  );
  await terminal.until("line 1");
  await terminal.type("\x03", "ended");
  await assertRestored(terminal, 0);
});

for (const [name, ending, status, shown] of [
  ["process.exit", "process.exit(7)", 7, "earlier"],
  ["an uncaught exception", "throw new Error('boom')", 1, /Error: boom\n\s+at /],
  ["an unhandled rejection", "Promise.reject(new Error('boom'))", 1, /Error: boom\n\s+at /],
]) {
  test(`the terminal is restored after ${name}`, async (t) => {
    const terminal = host(
      t,
      `new Doku("@{c.bg.red}@" + text); process.on("SIGUSR2", () => { ${ending} }); fs.writeFileSync("ready", "");`,
    );
    await eventually(() => fs.existsSync(terminal.space.at("ready")));
    process.kill(terminal.pid(), "SIGUSR2");
    await assertRestored(terminal, status);
    await terminal.until(shown);
  });
}

for (const [signal, status] of Object.entries({ SIGTERM: 143, SIGHUP: 129 })) {
  test(`the terminal is restored after ${signal}`, async (t) => {
    const terminal = host(t, `new Doku(text); fs.writeFileSync("ready", "");`);
    await eventually(() => fs.existsSync(terminal.space.at("ready")));
    process.kill(terminal.pid(), signal);
    await assertRestored(terminal, status);
  });
}

for (const [name, ending, status] of [
  ["is terminated", "worker.terminate()", 0],
  ["throws", 'worker.on("error", () => {}).postMessage("throw new Error()")', 0],
  ["exits", 'worker.postMessage("process.exit()")', 0],
  ["ends with the process", "process.exit(7)", 7],
  ["ends with a process that skips its listeners", "process.reallyExit(7)", 7],
  ["ends with a process that throws", "throw new Error()", 1],
  ["ends with a process that is killed", 'process.kill(process.pid, "SIGTERM")', 143],
  ["ends with a process that is interrupted", 'process.kill(process.pid, "SIGINT")', 130],
]) {
  test(`the terminal is restored when a worker with a viewer ${name}`, async (t) => {
    const inWorker = `new (require("doku.js"))("from a worker"); require("worker_threads").parentPort.on("message", eval);`;
    const terminal = host(
      t,
      `process.on("SIGUSR2", () => { ${ending} });
      const worker = new (require("worker_threads").Worker)(${JSON.stringify(inWorker)}, { eval: true });`,
    );
    await terminal.until("from a worker");
    process.kill(terminal.pid(), "SIGUSR2");
    await assertRestored(terminal, status);
  });
}

test("after a worker with a viewer is terminated, the host can open its own", async (t) => {
  const terminal = host(
    t,
    `const inWorker = 'new (require("doku.js"))("first"); require("worker_threads").parentPort.postMessage(0);';
    const worker = new (require("worker_threads").Worker)(inWorker, { eval: true });
    worker.on("message", () => worker.terminate().then(() => new Doku(text)));`,
  );
  await terminal.until("line 1");
  await terminal.type("e", "line 99");
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
});

test("the terminal is restored after process.abort()", async (t) => {
  const space = workspace(t, { "host.js": `${PRELUDE} new Doku(text); process.abort();` });
  await assertRestored(space.shell(`ulimit -c 0; ${reporting("node host.js")}`), 134);
});

describe("printing into a slow pipe", () => {
  const LOGGED = "x".repeat(300_000);
  /** What a reader gets that starts only once `program` has run. */
  function readLate(t, program, reader = "cat") {
    const start = `${PRELUDE} console.log("x".repeat(${LOGGED.length}));`;
    const space = workspace(t, { "host.js": `${start} setImmediate(() => fs.writeFileSync("ran", "")); ${program}` });
    const { stdout, stderr } = space.pipe(["sh", "-c", `node host.js | (${awaiting("ran")}; ${reader})`]);
    assert.equal(stderr, "");
    return stdout.replace(LOGGED, "logged");
  }

  test("keeps its order with the host's output", (t) => {
    const program = `const viewer = new Doku("one"); console.log("two"); viewer.setContent("three");
      viewer.append("four"); viewer.close(); console.log("five");`;
    assert.equal(readLate(t, program), "logged\none\ntwo\nthree\nfour\nfive\n");
  });

  test("is whole before doku-end, whose listener may exit", (t) => {
    assert.equal(readLate(t, `new Doku("one").subToEvent("doku-end", () => process.exit(0));`), "logged\none\n");
  });

  test("is not dropped by process.exit()", (t) => {
    const program = `new Doku("one").append("two"); fs.writeFileSync("ran", ""); process.exit();`;
    assert.match(readLate(t, program).slice(-20), /xone\ntwo\n$/);
  });

  test("ends quietly if the reader goes", (t) => {
    assert.equal(readLate(t, `new Doku("one");`, "head -c 1"), "x");
  });
});

test("a signal that the host handles leaves the viewer open", async (t) => {
  const terminal = host(
    t,
    `const viewer = new Doku("a"); process.once("SIGTERM", () => viewer.append(" handled")); viewer.append(" ready");`,
  );
  await terminal.until("a ready");
  process.kill(terminal.pid(), "SIGTERM");
  await terminal.until("a ready handled");
});

test("a panic restores the terminal and spares the host", async (t) => {
  // Only a debug build has a key that panics.
  const copy = workspace(t).at("package");
  for (const name of ["index.js", "lib", "package.json"]) {
    fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  }
  fs.cpSync(compile([]), path.join(copy, "native", `doku.${process.platform}-${process.arch}.node`));
  const terminal = host(t, `new Doku(text).closed.then(() => console.log("host lives"));`, { packageRoot: copy });
  await terminal.until("line 1");
  await terminal.type("\x1b[34~", "host lives");
  await assertRestored(terminal, 0);
  assert.match(terminal.screen(), /doku: internal error/);
  assert.doesNotMatch(terminal.output, /panicked at/);
});

test("a closed terminal ends the viewer, though the host handles SIGHUP", async (t) => {
  const space = workspace(t, {
    "host.js": `${PRELUDE} process.on("SIGHUP", () => {}); new Doku(text).closed.then(() => fs.writeFileSync("ended", ""));`,
  });
  const terminal = space.open([process.execPath, "host.js"]);
  await terminal.until("line 1");
  terminal.pty.destroy();
  await eventually(() => fs.existsSync(space.at("ended")));
  await terminal.ended();
});

test("an idle viewer sleeps and writes nothing", { skip: process.platform !== "linux" }, async (t) => {
  const terminal = host(t, "new Doku(text);");
  await terminal.until("/99");
  const tasks = `/proc/${terminal.pid()}/task`;
  const total = (file, pick) =>
    fs
      .readdirSync(tasks)
      .reduce((sum, task) => sum + Number(pick(fs.readFileSync(`${tasks}/${task}/${file}`, "utf8"))), 0);
  const sleeps = () => total("status", (status) => /^voluntary_ctxt_switches:\s+(\d+)/m.exec(status)[1]);
  // A thread that spins never goes to sleep.
  const [before, written] = [sleeps(), terminal.output.length];
  await eventually(() => sleeps() > before + 20);
  assert.equal(terminal.output.length, written);
});

test("readline gets none of the viewer's keys, and all keys and resizes after it", async (t) => {
  const terminal = host(
    t,
    `const lines = require("readline").createInterface({ input: process.stdin, output: process.stdout });
    process.stdout.on("resize", () => console.log("columns", process.stdout.columns));
    lines.question("first? ", async () => {
      await new Doku(text).closed;
      lines.question("second? ", (answer) => (console.log("got <" + answer + ">"), lines.close()));
    });`,
  );
  await terminal.until("first?");
  await terminal.type("\r", "line 1");
  for (let row = 1; row <= 40; row++) await terminal.type("d", `[${row}-`);
  await terminal.type("q", "second?");
  terminal.resize(70, 30);
  await terminal.until("columns 70");
  await terminal.type("dead sea\r", "got <dead sea>");
  await assertRestored(terminal, 0);
});

test("viewers open one after another, never two at once", async (t) => {
  const terminal = host(
    t,
    `const first = new Doku("first");
    try { new Doku("other"); } catch (error) { first.append(": " + error.message); }
    first.closed.then(() => {
      new Doku("skipped").close();
      process.stdout.on("resize", () => {});
      new Doku("second");
    });`,
  );
  await terminal.until("first: a doku viewer is already open");
  await terminal.type("q", "█ second");
  terminal.resize(40, 30);
  await terminal.until(/^█ second +█$/m);
  await terminal.until(() => terminal.rows()[1].length === 40);
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
});

test("content can be appended, replaced and closed from the host", async (t) => {
  const terminal = host(
    t,
    `const viewer = new Doku("# One\\n", "h", false, { format: "markdown", width: 30 });
    const steps = [() => viewer.append("- two"), () => viewer.setContent("*three*"), () => viewer.close()];
    process.on("SIGUSR2", () => steps.shift()());
    viewer.append("\\nready\\n");
    viewer.closed.then(() => console.log("closed"));`,
  );
  for (const [seen, rows] of [
    ["ready", 4],
    ["• two", 6],
    ["three", 1],
  ]) {
    await terminal.until(seen);
    assert.equal(body(terminal).length, rows);
    process.kill(terminal.pid(), "SIGUSR2");
  }
  await terminal.until("closed");
  await assertRestored(terminal, 0);
});

test("Doku.open views a file, with keys from the terminal though stdin is a pipe", async (t) => {
  const space = workspace(t, {
    "a.log": numbered(99),
    "host.js": `require("doku.js").open("a.log", { line: 40, keys: "less" });`,
  });
  const terminal = space.shell("echo | node host.js");
  await terminal.until(/▀a\.log▀.*\n█ line 40 /);
  await terminal.type("j", "[40-");
});
