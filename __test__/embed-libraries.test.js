// The viewer inside programs built on popular libraries. Each opens it several times, and loses nothing.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { host, scroll } = require("./support/host.js");
const { assertRestored, eventually } = require("./support/shell.js");

// Under CI, Ink draws only its last frame.
const INTERACTIVE = { env: { CI: "false" } };

test("an Ink app hears none of the viewer's keys, and all of its own", async (t) => {
  const terminal = host(
    t,
    `(async () => {
      const { createElement, useState } = require("react");
      const { Text, render, useApp, useInput } = await import("ink");
      function App() {
        const [heard, setHeard] = useState(""), [views, setViews] = useState(0), { exit } = useApp();
        useInput((input) => {
          if (input === "x") return exit();
          if (input !== "v") return setHeard(heard + input);
          new Doku(text, "Inside");
          setViews(views + 1);
          console.log("opened " + (views + 1));
        });
        return createElement(Text, null, "heard <" + heard + "> views " + views);
      }
      await render(createElement(App)).waitUntilExit();
      await new Doku(text, "After").closed;
    })();`,
    INTERACTIVE,
  );
  await terminal.until("heard <> views 0");
  for (const round of [1, 2, 3]) {
    await terminal.type("v", "Inside");
    await scroll(terminal);
    assert.doesNotMatch(terminal.screen(), /heard|opened/);
    await terminal.type("q", `views ${round}`);
    await terminal.type("a", `heard <${"a".repeat(round)}>`);
    assert.equal(terminal.screen().match(/heard/g).length, 1);
    assert.ok(terminal.output.lastIndexOf("\x1b[?25l") > terminal.output.lastIndexOf("\x1b[?25h"), "Ink's cursor stays hidden");
  }
  await terminal.type("x", "After");
  await scroll(terminal);
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
  assert.match(terminal.screen(), /^earlier\nopened 1\nopened 2\nopened 3\nheard <aaa> views 3\n/);
});

test("a clack flow goes on after each viewer, also if its spinner stops meanwhile", async (t) => {
  const terminal = host(
    t,
    `(async () => {
      const clack = await import("@clack/prompts");
      for (const round of [1, 2, 3]) {
        const answer = await clack.text({ message: "Name " + round + "?" });
        const spinner = clack.spinner();
        spinner.start("Working");
        const viewer = new Doku(text, answer);
        step(() => (spinner.stop("Done with " + answer), viewer.setHeader("Stopped")));
        await viewer.closed;
      }
    })();`,
    INTERACTIVE,
  );
  for (const round of [1, 2, 3]) {
    await terminal.until(`Name ${round}?`);
    await terminal.type(`ship${round}\r`, `▀ship${round}▀`);
    await scroll(terminal);
    terminal.step();
    await terminal.until("Stopped");
    await terminal.type("e", "line 99");
    assert.doesNotMatch(terminal.screen(), /Working|Done/);
    await terminal.type("q", `Done with ship${round}`);
  }
  await assertRestored(terminal, 0);
  assert.deepEqual(terminal.screen().match(/Working|Done with \w+/g), [1, 2, 3].map((n) => `Done with ship${n}`));
});

test("a readline loop gets every line, also one typed right behind q", async (t) => {
  const terminal = host(
    t,
    `(async () => {
      const lines = require("readline").createInterface({ input: process.stdin, output: process.stdout });
      lines.prompt();
      for await (const line of lines) {
        if (line === "bye") break;
        if (line === "view") await new Doku(text).closed;
        console.log("got <" + line + ">");
        lines.prompt();
      }
      lines.close();
    })();`,
  );
  await terminal.until(">");
  for (const round of [1, 2, 3]) {
    terminal.pty.write("view\r");
    await scroll(terminal);
    await terminal.type(`qword ${round}\r`, `got <word ${round}>`);
  }
  terminal.pty.write("bye\r");
  await assertRestored(terminal, 0);
  assert.equal(terminal.screen().match(/got </g).length, 6);
});

test("a listr2 task runner shows each child's output, and leaves no child behind", async (t) => {
  const terminal = host(
    t,
    `const { spawn } = require("child_process"), { once } = require("events"), { Listr } = require("listr2");
    const task = (title, script) => ({
      title,
      async task(_, self) {
        const child = spawn("sh", ["-c", script], { stdio: ["ignore", "pipe", "ignore"] }), exited = once(child, "exit");
        const { reason } = await Doku.open(child.stdout, { header: title, follow: true, exitOnCtrlC: false }).closed;
        const [status] = await exited;
        self.title = title + ": " + reason + ", " + (status === 0 ? "finished" : "ended early");
      },
    });
    const endless = "while echo tick; do sleep 0.02; done; exit 1";
    new Listr([task("build", "seq 50000"), task("watch", endless), task("serve", endless)])
      .run().then(() => fs.writeFileSync("ran", ""));`,
    INTERACTIVE,
  );
  await terminal.until("50000");
  await terminal.type("q", /tick\n[^]*Following.*watch/);
  assert.doesNotMatch(terminal.screen(), /build/);
  await terminal.type("q", /tick\n[^]*Following.*serve/);
  terminal.pty.write("\x03");
  await eventually(() => fs.existsSync(terminal.space.at("ran")));
  await assertRestored(terminal, 0);
  assert.match(terminal.screen(), /^earlier\n. build: quit, finished\n. watch: quit, ended early\n. serve: interrupt, ended early\n/);
});

test("pino's records are held", async (t) => {
  const terminal = host(t, `const log = require("pino")({ base: null }); new Doku(text); log.info("late"); `);
  await scroll(terminal, 2);
  assert.doesNotMatch(terminal.output, /late/);
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
  assert.match(terminal.screen(), /"msg":"late"/);
});

test("a header has chalk's colours, and no other sequence acts", async (t) => {
  const terminal = host(t, `new Doku(text, require("chalk").bold.red("Red") + "Plain\\x1b[2J\\x1b]0;t\\x07");`, {
    env: { FORCE_COLOR: "1" },
  });
  await terminal.until("▀RedPlain^[[2J^[]0;t^G▀");
  const cell = (word) => terminal.line(0).getCell(terminal.rows()[0].indexOf(word));
  assert.deepEqual([cell("Red").getFgColor(), Boolean(cell("Red").isBold())], [1, true]);
  assert.deepEqual([cell("Plain").getFgColor(), Boolean(cell("Plain").isBold())], [2, false]);
  assert.equal(terminal.rows()[0].length, 60);
});

for (const format of ["text", "doky"]) {
  test(`without a frame, the header of ${format} has its colours in the status line`, async (t) => {
    const program = `new Doku(text, require("chalk").red("Red") + "Plain\\x1b[2J", false, { frame: false, format: "${format}" });`;
    const terminal = host(t, program, { env: { FORCE_COLOR: "1" } });
    await terminal.until("RedPlain^[[2J");
    const row = terminal.rows().findIndex((text) => text.includes("RedPlain"));
    const look = (word) => {
      const cell = terminal.line(row).getCell(terminal.rows()[row].indexOf(word));
      return [cell.getFgColor(), cell.getBgColor(), Boolean(cell.isInverse())];
    };
    assert.deepEqual(look("Red"), [1, -1, false]);
    assert.deepEqual(look("Plain"), look("↔"));
  });
}
