// The command in a pipeline, where other programs use the same terminal.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { numbered, workspace } = require("./support");
const { DOKU_WITH_PID, assertRestored, awaiting, eventually, pidIn, prompt, reporting } = require("./support/shell.js");

const LINES = { lines: numbered(99) };
const ON_LINUX = { skip: process.platform !== "linux" };
const REPORT = 'echo "got ${PIPESTATUS[*]}"; stty -a | grep -owE -- "-*(icanon|isig|icrnl)" | sort | xargs\r';

test("keys work after a Node producer has put back the modes it started with", async (t) => {
  const space = workspace(t, {
    "producer.js": `console.log("first"); setInterval(() => require("fs").existsSync("go") && process.exit(), 10);`,
  });
  const terminal = space.shell(reporting("(node producer.js; echo second) | doku"));
  await terminal.until("first");
  space.write("go", "");
  await terminal.until("second");
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
});

test("the stack trace of a Node producer that crashes stays until the next key", async (t) => {
  const space = workspace(t, {
    "producer.js": `console.log("first"); setInterval(() => require("fs").existsSync("go") && crashes(), 10);`,
  });
  const terminal = space.shell("node producer.js | doku", { columns: 120, rows: 40 });
  await terminal.until("first");
  space.write("go", "");
  await terminal.until(/\]\/1(?!…)/);
  assert.match(terminal.screen(), /crashes is not defined/);
  await terminal.type("k", () => !terminal.screen().includes("crashes"));
  assert.match(terminal.screen(), /^first/);
});

test("a producer's error is shown from its first letter, and wraps", async (t) => {
  const space = workspace(t);
  const error = `FATAL:${"x".repeat(70)}:end`;
  const terminal = space.shell(`(echo first; ${awaiting("go")}; echo ${error} >&2; ${awaiting("never")}) | doku`);
  await terminal.until(/first[^]*↔/);
  space.write("go", "");
  await terminal.until(() => terminal.screen().replaceAll("\n", "").includes(error));
});

test("modes that a producer set, and took back meanwhile, are not what the shell gets", async (t) => {
  const space = workspace(t);
  const producer = `exec </dev/tty; stty -echo -icanon; echo first; ${awaiting("go")}; stty "$before"; echo second`;
  const terminal = space.shell(reporting(`(${producer}) | doku`));
  await terminal.until("first");
  space.write("go", "");
  await terminal.until("second");
  terminal.pty.write("q");
  await assertRestored(terminal, 0);
});

for (const [ending, end] of [
  ["ends", (space) => space.write("go", "")],
  ["is killed", (space) => process.kill(pidIn(space), "SIGTERM")],
]) {
  test(`a doku that only prints leaves its reader's modes alone when it ${ending}`, async (t) => {
    const space = workspace(t);
    const reader = "read; stty -echo </dev/tty; set=$(stty -g </dev/tty); echo reading; cat";
    const verdict = '[ "$(stty -g </dev/tty)" = "$set" ] && echo modes kept || echo modes changed';
    const terminal = space.shell(`(echo a; ${awaiting("go")}) | ${DOKU_WITH_PID} | (${reader}; ${verdict}); read`);
    await terminal.until("reading");
    end(space);
    await terminal.until(/modes \w+/);
    assert.match(terminal.screen(), /modes kept/);
  });
}

for (const [state, afterwards] of [
  ["runs on", awaiting("never")],
  ["has ended", "exec >&-"],
]) {
  for (const [input, pipe] of [
    ["standard input", (producer) => `(${producer}) | doku`],
    ["a named pipe", (producer) => `doku <(${producer})`],
  ]) {
    test(`the next key mends what a producer on ${input} wrote to the screen, if it ${state}`, async (t) => {
      const space = workspace(t, LINES);
      const noise = String.raw`printf '\033[41;1H\033[7m\033[?25hwarning\n\n\n' >&2`;
      const terminal = space.shell(pipe(`cat lines; ${awaiting("go")}; ${noise}; ${afterwards}`));
      await terminal.until("/99");
      await terminal.type("\x1b[B", "[1-");
      const shown = () => terminal.screen().replace(/.*↔.*/, "status");
      const whole = shown();
      await terminal.type("\x1b[A", "[0-");
      space.write("go", "");
      await terminal.until(() => terminal.output.includes("warning\r\n\r\n\r\n"));
      await terminal.type("\x1b[B", () => shown() === whole);
      assert.ok(!terminal.line(2).getCell(4).isInverse());
      assert.ok(terminal.output.lastIndexOf("\x1b[?25l") > terminal.output.lastIndexOf("\x1b[?25h"));
    });
  }
}

test("once the producer has ended, scrolling writes only the new row", async (t) => {
  const space = workspace(t, LINES);
  const terminal = space.shell("(cat lines; exec >&-; touch ended) | doku", { columns: 120, rows: 40 });
  await terminal.until("/99");
  await eventually(() => fs.existsSync(space.at("ended")));
  await terminal.type("\x1b[B", "[1-");
  const written = terminal.output.length;
  await terminal.type("\x1b[B", "[2-");
  assert.equal(terminal.output.slice(written).match(/line \d+/g).length, 1);
});

test("Ctrl+C interrupts a producer that still runs, and our status is 0", async (t) => {
  const terminal = await prompt(workspace(t));
  await terminal.type("(echo a$((6*7)); exec sleep 600) | doku\r", "a42");
  await terminal.type("\x03", /\$$/m);
  await terminal.type('echo "got ${PIPESTATUS[*]}"\r', "got 130 0");
});

test("q interrupts no producer, and Ctrl+C nobody once the producer has ended", async (t) => {
  for (const [key, producer] of [
    ["q", `touch ready; ${awaiting("go")}`],
    ["\x03", "exec >&-; touch ready"],
  ]) {
    const space = workspace(t);
    const terminal = space.shell(`trap "echo interrupted" INT; ${reporting(`(echo text; ${producer}) | doku`)}`);
    await terminal.until("text");
    await eventually(() => fs.existsSync(space.at("ready")));
    await terminal.type(key, "earlier");
    space.write("go", "");
    await assertRestored(terminal, 0);
    assert.doesNotMatch(terminal.screen(), /interrupted/);
  }
});

for (const keys of [["q"], ["\x03"], ["q", "\x03"]]) {
  test(`a Node that starts after doku and outlives it leaves the shell clean: ${JSON.stringify(keys)}`, ON_LINUX, async (t) => {
    const space = workspace(t, {
      "late.js": `const fs = require("fs");
        process.on("SIGINT", () => fs.writeFileSync("left", ""));
        process.stdout.on("error", () => fs.writeFileSync("left", ""));
        setInterval(() => (fs.existsSync("end") ? process.exit() : process.stdout.write("second ")), 10);`,
    });
    const terminal = await prompt(space);
    await terminal.type(`(echo a$((6*7)); ${awaiting("go")}; exec node late.js) | doku\r`, "a42");
    space.write("go", "");
    await terminal.until("second");
    terminal.pty.write(keys[0]);
    await eventually(() => fs.existsSync(space.at("left")));
    if (keys[1]) await terminal.type(keys[1], "^C");
    space.write("end", "");
    await terminal.until(/\$$/m);
    await terminal.type(REPORT, /^got .*\n.*isig/m);
    assert.match(terminal.screen(), /got 0 0\nicanon icrnl isig/);
  });
}

test("after q, a producer finds the pipe closed, whether it writes or only watches", ON_LINUX, async (t) => {
  for (const producer of ["yes line 1", "tail -n 99 -f lines"]) {
    const terminal = await prompt(workspace(t, LINES));
    await terminal.type(`${producer} | doku\r`, "↔");
    await terminal.type("q", /\$$/m);
    await terminal.type(REPORT, /got \d+ 0\nicanon icrnl isig/);
  }
});

test("q ends doku if the shell holds its pipe, or the job's first program does not write to it", ON_LINUX, async (t) => {
  for (const pipeline of [
    `mkfifo pipe; exec 3<>pipe; yes >pipe | ${DOKU_WITH_PID} <pipe`,
    `sleep 600 | yes | ${DOKU_WITH_PID}`,
  ]) {
    const space = workspace(t);
    const terminal = await prompt(space);
    await terminal.type(`${pipeline}\r`, "↔");
    terminal.pty.write("q");
    await eventually(() => !fs.existsSync(`/proc/${pidIn(space)}`));
    await terminal.type("\x03", /\$$/m);
  }
});

test("a parent that is no shell is not kept waiting for the producer", async (t) => {
  const space = workspace(t, {
    "parent.js": `const { spawn } = require("child_process");
      const producer = spawn("sh", ["-c", "echo text; exec sleep 600"], { stdio: ["ignore", "pipe", 2] });
      spawn("doku", { stdio: [producer.stdout, 1, 2] }).on("exit", (status) => (producer.kill(), console.log("got", status)));`,
  });
  const terminal = await prompt(space);
  await terminal.type("node parent.js\r", "↔");
  await terminal.type("q", "got 0");
});

/** Of the terminal whose path is in the file `name`. */
function hasSignalKeys(space) {
  const device = fs.readFileSync(space.at("name"), "utf8").trim();
  return !space.pipe(["stty", "-F", device, "-a"]).stdout.includes("-isig");
}

test("a producer that waits for the keyboard gets its line, or Ctrl+C", ON_LINUX, async (t) => {
  for (const isAnswered of [true, false]) {
    const asking = `tty >name; echo first; ${awaiting("go")}; echo "got $(head -n 1)"; exec sleep 600`;
    const space = workspace(t, { "asking.sh": asking });
    const terminal = await prompt(space);
    await terminal.type("sh asking.sh | doku\r", "first");
    assert.ok(!hasSignalKeys(space));
    space.write("go", "");
    await eventually(() => hasSignalKeys(space));
    if (isAnswered) {
      await terminal.type("yes\r", "got yes");
      await eventually(() => !hasSignalKeys(space));
    }
    await terminal.type("\x03", /\$$/m);
    await terminal.type(REPORT, /got 130 0\nicanon icrnl isig/);
  }
});

test("Ctrl+C is a key even while a producer has the keyboard, and signals that only once", ON_LINUX, async (t) => {
  for (const keys of ["doku", "less"]) {
    const space = workspace(t, {
      "asking.js": `const fs = require("fs");
        const reader = require("child_process").spawn("head", { stdio: "inherit" });
        let count = 0;
        process.on("SIGINT", () => count++);
        reader.on("exit", () => console.log("ended"));
        setInterval(() => fs.existsSync("end") && (console.error("signals", count), process.exit()), 10);
        fs.writeFileSync("name", fs.readlinkSync("/proc/self/fd/0"));
        console.log("first");`,
    });
    const terminal = await prompt(space);
    await terminal.type(`node asking.js | doku --keys ${keys}\r`, "first");
    await eventually(() => hasSignalKeys(space));
    terminal.pty.write("\x03");
    if (keys === "less") {
      await terminal.until("ended");
      terminal.pty.write("q");
    }
    await terminal.until("asking.js");
    space.write("end", "");
    await terminal.until(/signals 1\n\$$/m);
    await terminal.type(REPORT, /got 0 0\nicanon icrnl isig/);
  }
});

/** Ctrl+C makes it write more than a pipe holds. */
const SERVER = {
  "server.sh": `trap 'touch stopping; ${awaiting("go")}; seq 99999 && touch stopped; exit' INT
    echo listening; ${awaiting("never")}`,
};

for (const pipeline of ["sh server.sh | doku", "bash -c 'sh server.sh | doku'"]) {
  test(`after Ctrl+C a producer can log its shutdown: ${pipeline}`, async (t) => {
    const space = workspace(t, SERVER);
    const terminal = await prompt(space);
    await terminal.type(`${pipeline}\r`, "listening");
    terminal.pty.write("\x03");
    await eventually(() => fs.existsSync(space.at("stopping")));
    space.write("go", "");
    await terminal.until(/\$$/m);
    assert.ok(fs.existsSync(space.at("stopped")));
    assert.doesNotMatch(terminal.screen(), /99999/);
  });
}

test("a second Ctrl+C closes the pipe of a producer that ignores both", async (t) => {
  const space = workspace(t, { "deaf.sh": `trap '' INT; echo first; ${awaiting("go")}; seq 99999 && touch read; exec yes` });
  const terminal = await prompt(space);
  await terminal.type("sh deaf.sh | doku\r", "first");
  await terminal.type("\x03", "deaf.sh");
  space.write("go", "");
  await eventually(() => fs.existsSync(space.at("read")));
  await terminal.type("\x03", /\$$/m);
  await terminal.type(REPORT, /got 141 0\nicanon icrnl isig/);
});

test("while -F prints, Ctrl+C ends the producer, and a second ends doku", ON_LINUX, async (t) => {
  for (const [trap, presses, statuses] of [
    ["echo closing; exit", 1, /got \d+ 0\n/],
    ["echo closing", 2, /got \d+ 130\n/],
  ]) {
    const space = workspace(t, { "slow.sh": `trap '${trap}' INT; echo first; ${awaiting("end")}` });
    const terminal = await prompt(space);
    await terminal.type(`sh slow.sh | ${DOKU_WITH_PID} -F\r`, "first");
    await terminal.type("\x03", "closing");
    if (presses === 2) terminal.pty.write("\x03");
    await eventually(() => !fs.existsSync(`/proc/${pidIn(space)}`));
    space.write("end", "");
    await terminal.until(/\$$/m);
    await terminal.type(REPORT, statuses);
  }
});
