// The command and the terminal itself: odd input, signals, job control, and terminals that differ.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { Terminal: Emulator } = require("@xterm/headless");
const { numbered, workspace } = require("./support");
const { DOKU_WITH_PID, assertRestored, eventually, pidIn, prompt, reporting } = require("./support/shell.js");

const LINES = { "a.log": numbered(99) };

for (const [name, bytes] of Object.entries({
  "keypad 5": "\x1b[E",
  "Alt+[": "\x1b[",
  "half a sequence": "\x1b[1;",
  "half a character": Buffer.from([0xe7]),
  "a paste with no end": "\x1b[200~q",
  "a reply with no end": "\x1b]11;rgb:",
})) {
  test(`after ${name}, following, resizing and SIGTERM go on`, async (t) => {
    const space = workspace(t, LINES);
    const terminal = space.shell(reporting(`${DOKU_WITH_PID} --follow a.log`));
    await terminal.until("line 99");
    terminal.pty.write(bytes);
    for (const line of ["added", "more"]) {
      fs.appendFileSync(space.at("a.log"), `${line}\n`);
      await terminal.until(line);
    }
    terminal.resize(70, 12);
    await terminal.until(() => terminal.rows()[0].length === 70);
    process.kill(pidIn(space), "SIGTERM");
    await assertRestored(terminal, 143);
  });
}

test("replies and unknown keys press nothing, and a wheel report scrolls", async (t) => {
  const terminal = workspace(t, LINES).view(["a.log"]);
  await terminal.until("/99");
  await terminal.type("\x1b[E\x1b]11;rgb:e/e/e\x1b\\\x1b[?62;4c\x1b[0q\x1b[<65;9;9M", "[3-");
  assert.doesNotMatch(terminal.screen(), /Unknown/);
});

test("an arrow that arrives in two parts is an arrow, and a lone Esc is Esc", async (t) => {
  const terminal = workspace(t, LINES).view(["a.log"]);
  await terminal.until("/99");
  terminal.pty.write("\x1b");
  await new Promise((resolve) => setTimeout(resolve, 12));
  await terminal.type("[B", "[1-");
  await terminal.type(":abc", ":abc");
  await terminal.type("\x1b", () => !terminal.screen().includes(":abc"));
});

for (const [signal, status] of Object.entries({ SIGTERM: 143, SIGHUP: 129, SIGUSR2: 140 })) {
  test(`the terminal is restored after ${signal}`, { skip: signal === "SIGUSR2" && process.platform !== "linux" }, async (t) => {
    const space = workspace(t, LINES);
    const terminal = space.shell(reporting(`${DOKU_WITH_PID} a.log`));
    await terminal.until("line 1");
    process.kill(pidIn(space), signal);
    await assertRestored(terminal, status);
  });
}

test("a pipe that outgrows the limit on file size is an error, as for a full disk", async (t) => {
  const terminal = workspace(t).shell(`ulimit -f 2000; ${reporting("seq 3000000 | doku")}`, { columns: 100 });
  await terminal.until(/cannot write a temporary file.*too large/);
  terminal.pty.write("q");
  await assertRestored(terminal, 1);
});

const HOST = `require("fs").writeFileSync("pid", String(process.pid)); require("doku.js").open("a.log");`;
for (const [who, command] of Object.entries({ "the command": `${DOKU_WITH_PID} a.log`, "a host": "node host.js" })) {
  const start = async (t, suffix = "") => {
    const space = workspace(t, { ...LINES, "host.js": HOST });
    const terminal = await prompt(space);
    await terminal.type(`${command}${suffix}\r`, suffix ? "Stopped" : "line 1");
    return { space, terminal };
  };
  const assertResumes = async (terminal) => {
    await terminal.type("fg\r", "line 1");
    await terminal.type("\x1b[B", "[1-");
    await terminal.type("q", () => terminal.emulator.buffer.active.type === "normal");
    await terminal.type('echo "status $?"; stty -a | grep -ow -- "-*icanon"\r', /status 0\nicanon/);
  };

  test(`${who} dies of kill %1 after Ctrl+Z, also from the background`, async (t) => {
    for (const isMoved of [false, true]) {
      const { space, terminal } = await start(t);
      await terminal.type("\x1a", "Stopped");
      if (isMoved) await terminal.type("bg\r", /Stopped[^]*Stopped/);
      const written = terminal.output.length;
      // bash can miss the end of a job that it has just woken, until it waits for another program.
      const untilGone = `while kill -0 ${pidIn(space)} 2>/dev/null; do sleep 0.02; done`;
      await terminal.type(`kill %1; ${untilGone}; jobs\r`, "Terminated");
      assert.ok(!terminal.output.includes("\x1b[?1049h", written));
    }
  });

  for (const signal of ["SIGTSTP", "SIGSTOP"]) {
    test(`${who} is stopped by ${signal} from outside, and fg brings it back`, async (t) => {
      const { space, terminal } = await start(t);
      // By then it has read the terminal's replies, which SIGSTOP would leave to the shell.
      await terminal.type("d", "[1-");
      await terminal.type("a", "[0-");
      process.kill(pidIn(space), signal);
      await terminal.until(() => terminal.output.includes("Stopped"));
      if (signal === "SIGTSTP") assert.equal(terminal.emulator.buffer.active.type, "normal");
      await terminal.type("clear\r", () => !terminal.screen().includes("line 1"));
      await assertResumes(terminal);
    });
  }

  test(`${who} started in the background waits for fg`, async (t) => {
    const { terminal } = await start(t, " &");
    assert.ok(!terminal.output.includes("\x1b[?1049h"));
    await assertResumes(terminal);
  });

  test(`${who} ends when the program that ran it is killed, and no shell can fetch it`, async (t) => {
    const space = workspace(t, { ...LINES, "host.js": HOST, "parent.sh": `echo $$ >parent; ${command}; echo back` });
    const terminal = await prompt(space);
    await terminal.type("sh parent.sh 3> >(cat; touch ended)\r", "line 1");
    process.kill(Number(fs.readFileSync(space.at("parent"), "utf8")), "SIGKILL");
    await eventually(() => fs.existsSync(space.at("ended")));
    await terminal.until(() => terminal.emulator.buffer.active.type === "normal");
  });

  test(`${who} ends quietly when a terminal that does not control it is closed`, async (t) => {
    const space = workspace(t, {
      ...LINES,
      "host.js": HOST,
      "command.sh": `exec ${command}`,
      "detach.js": `const fs = require("fs");
        process.on("SIGHUP", () => {});
        require("child_process")
          .spawn("sh", ["command.sh"], { detached: true, stdio: [0, 1, fs.openSync("errors", "w")] })
          .on("exit", (...ending) => (fs.writeFileSync("ending", JSON.stringify(ending)), process.kill(process.pid, 9)));`,
    });
    const terminal = space.open([process.execPath, "detach.js"]);
    await terminal.until("line 1");
    await terminal.type("\x1b[B", "[1-");
    terminal.pty.destroy();
    await terminal.ended();
    const read = (name) => fs.readFileSync(space.at(name), "utf8");
    await eventually(() => fs.existsSync(space.at("ending")));
    assert.deepEqual([read("ending"), read("errors")], ["[0,null]", ""]);
  });
}

test("a host gets its own modes back, also after Ctrl+Z and fg", async (t) => {
  const program = `const modes = () => String(require("child_process").execSync("stty -g", { stdio: [0] }));
    process.stdin.setRawMode(true);
    const before = modes();
    require("doku.js").open("a.log").closed.then(() => console.log("modes", modes() === before ? "kept" : "changed"));`;
  const terminal = await prompt(workspace(t, { ...LINES, "host.js": program }));
  await terminal.type("node host.js\r", "line 1");
  await terminal.type("\x1a", "Stopped");
  await terminal.type("fg\r", "line 1");
  await terminal.type("q", /modes \w+/);
  assert.match(terminal.screen(), /modes kept/);
});

test("with no alternate screen, the prompt starts a clean row below the text", async (t) => {
  for (const name of ["a.log", "short"]) {
    const terminal = workspace(t, { ...LINES, short: "line 1" }).shell(`doku ${name}; printf 'prompt>'; read`);
    const isAlternateScreen = (modes) => modes.includes(1049);
    for (const final of "hl") terminal.emulator.parser.registerCsiHandler({ prefix: "?", final }, isAlternateScreen);
    await terminal.until("↔");
    await terminal.type("q", "prompt>");
    assert.equal(terminal.rows().at(-1), "prompt>");
    assert.match(terminal.screen(), /line 1/);
  }
});

/** The screen that `output` makes on a terminal that draws each character by itself, as tmux and xterm do. */
async function drawnApart(output, { cols, rows }) {
  const emulator = new Emulator({ cols, rows, allowProposedApi: true });
  const wcwidth = (code) => {
    const character = String.fromCodePoint(code);
    if (character !== "\xad" && /[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) return 0;
    return /\p{Emoji_Presentation}/u.test(character) ? 2 : 1;
  };
  const charProperties = (code, before) => (wcwidth(code) === 0 && before ? before | 1 : wcwidth(code) << 1);
  emulator.unicode.register({ version: "apart", wcwidth, charProperties });
  emulator.unicode.activeVersion = "apart";
  await new Promise((resolve) => emulator.write(output, resolve));
  return emulator;
}

for (const [name, unit] of Object.entries({
  Tamil: "கா",
  Bengali: "বাংলা ",
  "soft hyphens": "ä\xadö",
  "skin tones": "👍🏽",
  "joined emoji": "👨‍👩‍👧",
  "emoji selectors": "❤\ufe0f",
  "text selectors": "⌚\ufe0e",
})) {
  test(`${name}: no text is lost and the frame is straight, on either kind of terminal`, async (t) => {
    const counts = [1, 6, 11, 16, 17, 18, 20];
    const text = counts.map((count) => `${unit.repeat(count)}XYZ\n`).join("") + `${unit}Q`.repeat(30);
    const space = workspace(t, { "a.log": text });
    for (const flags of [[], ["--no-frame"]]) {
      const terminal = space.view(["a.log", ...flags], { columns: 40, rows: 40 });
      await terminal.until("100%");
      for (const emulator of [terminal.emulator, await drawnApart(terminal.output, terminal.emulator)]) {
        const lines = Array.from({ length: 40 }, (_, row) => emulator.buffer.active.getLine(row));
        const shown = lines.map((line) => line.translateToString()).join("\n");
        const count = (part) => shown.split(part).length - 1;
        const units = counts.reduce((sum, each) => sum + each, 30);
        assert.deepEqual([..."XYZQ"].map(count), [7, 7, 7, 30], shown);
        assert.equal(count([...unit][0]), units, shown);
        for (const line of lines.filter((line) => line.getCell(0).getChars() === "█")) {
          assert.equal(line.getCell(39).getChars(), "█", shown);
          assert.equal(line.translateToString().split("█").length, 3, shown);
        }
      }
    }
  });
}
