// Markdown that is printed to a terminal while it arrives.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const test = require("node:test");
const { ROOT, numbered, workspace } = require("./support/index.js");

/** The scrollback and the screen. */
function history(terminal) {
  const buffer = terminal.emulator.buffer.active;
  const rows = Array.from({ length: buffer.length }, (_, row) => buffer.getLine(row).translateToString(true).trimEnd());
  return rows.join("\n").trimEnd();
}

/** Runs `command`, which reads the FIFO `in`, and returns its terminal and a function that writes there. */
async function streamTo(t, command, options) {
  const space = workspace(t);
  space.pipe(["mkfifo", "in"]);
  const terminal = space.shell(command, options);
  const fifo = await fs.promises.open(space.at("in"), "w");
  t.after(() => fifo.close());
  const send = async (text, wanted) => {
    await fifo.write(text);
    await terminal.until(wanted);
  };
  return { space, terminal, fifo, send };
}

for (const flag of ["--print", "-F"]) {
  test(`${flag} shows each token, with its open marks closed`, async (t) => {
    const { terminal, fifo, send } = await streamTo(t, `cat in | doku --format markdown ${flag}`);
    await send("It is **bo", "It is bo");
    assert.ok(terminal.line(0).getCell(6).isBold());
    await send("ld**, see [this](htt", "It is bold, see this");
    await send("ps://a.example).\n\n- one", "• one");
    await fifo.close();
    await terminal.ended();
    assert.equal(history(terminal), "It is bold, see this.\n\n• one");
    assert.ok(!terminal.output.includes("*") && !terminal.output.includes("\x1b[?"), terminal.output);
  });
}

test("blocks taller than the screen end up as if printed whole, through a resize", async (t) => {
  const { terminal, fifo, send } = await streamTo(t, "doku --format markdown --print < in", { rows: 6, columns: 40 });
  const expected = ["┌─ js"];
  await send("```js\n", "js");
  for (let number = 1; number <= 15; number++) {
    await send(`call(${number});\n`, `call(${number});`);
    expected.push(`  call(${number});`);
  }
  await send("```\n1. some words that fill a row", "fill a row");
  terminal.resize(20, 5);
  await send(" or two\n", "two");
  expected.push("└─", "", "1. some words that", "   fill a row or two");
  for (let number = 2; number <= 12; number++) {
    await send(`1. item ${number}\n`, `item ${number}`);
    expected.push(`${number}. item ${number}`);
  }
  await fifo.close();
  await terminal.ended();
  assert.equal(history(terminal), expected.join("\n"));
});

test("-F takes its unfinished rows back when it opens the viewer", async (t) => {
  const { terminal, fifo, send } = await streamTo(t, "doku --format markdown -F < in", { rows: 8 });
  await send("done\n\n- open", "• open");
  await send(`\n${numbered(20, "- item")}`, () => terminal.emulator.buffer.active.type === "alternate");
  await fifo.close();
  await terminal.type("q", () => terminal.exit);
  assert.equal(history(terminal), "done");
});

test("Ctrl+C prints the open block, and still ends the command", async (t) => {
  const { space, terminal, send } = await streamTo(t, "exec doku --format markdown --print > out < in");
  const printed = () => fs.readFileSync(space.at("out"), "utf8");
  await send("first\n\nan open", () => true);
  while (printed() !== "first\n") await new Promise((resolve) => setTimeout(resolve, 5));
  terminal.pty.write("\x03");
  assert.equal((await terminal.ended()).signal, 2);
  assert.equal(printed(), "first\n\nan open\n");
});

test("appended Markdown shows at once, in order with the host's output", async (t) => {
  const program = `
    const Doku = require("doku.js");
    const doku = new Doku("", undefined, true, { format: "markdown", print: true });
    process.stdout.write("Model: ");
    doku.append("Let me **che");
    doku.append("ck");
    console.log("[tool]");
    doku.append("** that.\\n\\n- one");
    console.error("[done]");
    doku.append("\\n- two");
    process.stdin.once("data", () => process.exit());`;
  const terminal = workspace(t, { "a.js": program }).open([process.execPath, "a.js"]);
  await terminal.until("• two");
  await terminal.type("\r", () => terminal.exit);
  assert.equal(history(terminal), "Model:\nLet me check\n[tool]\nthat.\n\n• one\n[done]\n• two");
});

test("a host's output does not break up a stream's rows", async (t) => {
  const program = `
    const Doku = require("doku.js");
    async function* tokens() {
      yield "one";
      await new Promise((resolve) => process.once("SIGUSR2", resolve));
      console.log("[tool]");
      yield " two";
    }
    Doku.open(tokens(), { format: "markdown", print: true });`;
  const terminal = workspace(t, { "a.js": program }).open([process.execPath, "a.js"]);
  await terminal.until("one");
  terminal.pty.kill("SIGUSR2");
  await terminal.ended();
  assert.equal(history(terminal), "one\n[tool]\ntwo");
});

test("the chat example leaves what printing its answer does", async (t) => {
  const space = workspace(t);
  const streamed = space.open([process.execPath, path.join(ROOT, "examples/chat.js")]);
  space.write("answer.md", fs.readFileSync(path.join(ROOT, "examples/answer.md")));
  // The shell stays, because the pty's reader may drop the end of a long write if the writer exits at once.
  const whole = space.shell("doku --print answer.md; printf '\\n> Thanks!\\n'; read");
  await Promise.all([streamed.ended(), whole.until("> Thanks!")]);
  assert.equal(history(streamed), `> When can the Tern leave?\n\n${history(whole)}`);
});
