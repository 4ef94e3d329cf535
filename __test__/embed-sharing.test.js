// Sharing stdin, the output and the terminal's modes with the host. Bun and Deno are tested where they are on the PATH.
"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { describe, test } = require("node:test");
const { ROOT, workspace } = require("./support");
const { host, scroll } = require("./support/host.js");
const { assertRestored, eventually, reporting } = require("./support/shell.js");

/** Keeps both runtimes off the network. */
const OFFLINE = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
const isMissing = (program) => spawnSync(program, ["--version"], { env: { ...process.env, ...OFFLINE } }).status !== 0;

for (const runtime of ["node", "bun --no-install", "deno run -A"]) {
  describe(runtime, { skip: isMissing(runtime.split(" ")[0]) }, () => {
    const run = (t, program) => host(t, program, { runtime, env: OFFLINE });

    for (const [name, reader] of Object.entries({
      "a data listener": `process.stdin.on("data", hear);`,
      "a readable listener": `process.stdin.on("readable", () => { for (let c; (c = process.stdin.read()); ) hear(c); });`,
      "for await": `(async () => { for await (const chunk of process.stdin) hear(chunk); })();`,
    })) {
      test(`${name} from before hears nothing until the viewer closes`, async (t) => {
        const terminal = run(
          t,
          `function hear(chunk) {
            if (String(chunk) === "v") return new Doku(text).closed.then(() => console.log("back"));
            console.log("heard <" + chunk + ">");
            if (String(chunk) === "x") process.exit();
          }
          process.stdin.setRawMode(true);
          ${reader}
          console.log("ready");`,
        );
        await terminal.until("ready");
        terminal.pty.write("v");
        await scroll(terminal);
        await terminal.type("q", "back");
        terminal.pty.write("x");
        await assertRestored(terminal, 0);
        assert.match(terminal.screen(), /ready\nback\nheard <x>\n/);
      });
    }

    test("a data listener added afterwards hears each key, and no reply of the terminal", async (t) => {
      const terminal = run(
        t,
        `let heard = "";
        new Doku(text).closed.then(() => (console.log(JSON.stringify(heard)), process.stdin.pause()));
        process.stdin.on("data", (chunk) => (heard += chunk));`,
      );
      await scroll(terminal);
      await terminal.type("\x1b]11;rgb:0/0/0\x07\x1b[A", "[19-");
      terminal.pty.write("q");
      await assertRestored(terminal, 0);
      assert.ok(terminal.screen().includes(`\n"${"d".repeat(20)}\\u001b[Aq"\n`), terminal.screen());
    });

    test("readline that is closed meanwhile lets the process end", async (t) => {
      const terminal = run(
        t,
        `const lines = require("readline").createInterface({ input: process.stdin, output: process.stdout });
        lines.question("ready?", () => { new Doku(text, "h"); lines.close(); });`,
      );
      await terminal.until("ready?");
      terminal.pty.write("\r");
      await scroll(terminal);
      terminal.pty.write("q");
      await assertRestored(terminal, 0);
    });

    for (const [name, ending, status] of [
      ["close()", "viewer.close()", 0],
      ["process.exit", "process.exit(1)", 1],
      ["SIGTERM", `process.kill(process.pid, "SIGTERM")`, 143],
    ]) {
      test(`the host's output is held, and printed in order after ${name}`, async (t) => {
        const terminal = run(
          t,
          `const write = process.stdout.write, viewer = new Doku(text);
          console.log("one"); console.error("two"); write.call(process.stdout, "three\\n"); fs.writeSync(2, "four\\n");
          process.stderr.write(Buffer.from("five\\n"), () => viewer.setHeader("Written"));
          step(() => { console.error("disk is full"); ${ending}; });`,
        );
        await terminal.until("Written");
        assert.doesNotMatch(terminal.output, /one|two|three|four|five/);
        terminal.step();
        await assertRestored(terminal, status);
        assert.match(terminal.screen(), /^earlier\none\ntwo\nthree\nfour\nfive\n.*disk is full\n/);
      });
    }

    test("what the host writes through fs is held", async (t) => {
      const terminal = run(
        t,
        `const viewer = new Doku(text), bytes = (text) => Buffer.from(text);
        fs.writeFileSync(1, "one\\n"); fs.appendFileSync("/dev/stderr", "74776f0a", "hex");
        fs.writeFileSync("/dev/stdout", bytes("three\\n"), "utf8");
        const count = fs.writevSync(1, [bytes("fo"), bytes("ur\\n")]);
        fs.writev(2, [bytes("five\\n")], (error, written) => {
          fs.writeFile(1, "six\\n", () => viewer.setHeader("Written " + count + " " + written));
        });`,
      );
      await terminal.until("Written 5 5");
      assert.doesNotMatch(terminal.output, /one|two|three|four|five|six/);
      terminal.pty.write("q");
      await assertRestored(terminal, 0);
      assert.match(terminal.screen(), /^earlier\none\ntwo\nthree\nfour\nfive\nsix\n/);
    });

    test("an error in a key's handler is reported like any other", async (t) => {
      const terminal = run(t, `const viewer = new Doku(text);
        viewer.bindKey("x", "fail", () => { throw new Error("out of " + "ink"); });
        viewer.setHeader("Bound");`);
      await terminal.until("Bound");
      terminal.pty.write("x");
      await assertRestored(terminal, 1);
      assert.match(terminal.screen(), /out of ink/);
    });

    test("after Ctrl+C, finally runs and the exit code counts", async (t) => {
      const terminal = run(
        t,
        `setInterval(() => {}, 9);
        (async () => {
          try { console.log((await new Doku(text).closed).reason); }
          finally { console.log("cleaned up"); process.exitCode = 4; }
        })();`,
      );
      await terminal.until("line 1");
      terminal.pty.write("\x03");
      await assertRestored(terminal, 4);
      assert.match(terminal.screen(), /interrupt\ncleaned up\n/);
    });

    test("a child's output is viewed, and a bound key is handled", async (t) => {
      const terminal = run(
        t,
        `const viewer = Doku.open(require("child_process").spawn("echo", ["from a child"]).stdout);
        viewer.bindKey("x", "close", () => viewer.close());`,
      );
      await terminal.until("from a child");
      terminal.pty.write("x");
      await assertRestored(terminal, 0);
    });
  });
}

const PERMISSION = ["--permission", "--experimental-permission"].find((flag) => process.allowedNodeEnvironmentFlags.has(flag));
/** All that a program in the workspace needs to read, which is not all that the loader looks at. */
const readable = (space) => [ROOT, space.at(".")].map((folder) => `--allow-fs-read=${fs.realpathSync(folder)}/*`);

describe("with no more permissions than the manual names", () => {
  const FILES = { "main.cjs": `new (require("doku.js"))("shown"); console.error("held");`, "package.json": "{}" };
  const commands = {
    node: (space) => `set -f; node --no-warnings ${PERMISSION} --allow-addons ${readable(space).join(" ")}`,
    deno: () => "deno run --no-prompt --allow-ffi --allow-read",
  };
  for (const [runtime, command] of Object.entries(commands)) {
    test(`${runtime} shows the viewer and holds output`, { skip: runtime === "node" ? !PERMISSION : isMissing(runtime) }, async (t) => {
      const space = workspace(t, FILES);
      const terminal = space.shell(reporting(`${command(space)} main.cjs 2>/dev/tty`), { env: OFFLINE });
      await terminal.until("█ shown");
      terminal.pty.write("q");
      await assertRestored(terminal, 0);
      assert.match(terminal.screen(), /^earlier\nheld\n/);
    });
  }
});

test("Node without --allow-addons is told of the flag", { skip: !PERMISSION }, (t) => {
  const space = workspace(t, { "main.cjs": `require("doku.js");`, "package.json": "{}" });
  const { stderr } = space.pipe([process.execPath, PERMISSION, ...readable(space), "main.cjs"]);
  assert.match(stderr, /not allowed to load its binary\.\n.*--allow-addons/);
});

test("Deno without --allow-ffi is told of the flag", { skip: isMissing("deno") }, (t) => {
  const space = workspace(t, { "main.cjs": `require("doku.js");`, "package.json": "{}" });
  const { stderr } = space.pipe(["deno", "run", "--allow-read", "--allow-env", "main.cjs"], { env: OFFLINE });
  assert.match(stderr, /not allowed to load its binary\.\n.*--allow-ffi/);
});

for (const [name, ending, status, after] of [
  ["an uncaught exception", "throw new Error('boom')", 1, /Error: boom/],
  ["a signal that runs no JavaScript", "process.kill(process.pid, 'SIGALRM')", 142, /status/],
]) {
  test(`held output is printed after ${name}`, async (t) => {
    const terminal = host(t, `new Doku(text); console.log("last words"); ${ending}`);
    await assertRestored(terminal, status);
    assert.match(terminal.screen(), /^earlier\nlast words\n/);
    assert.match(terminal.screen(), after);
  });
}

test("a writeSync that was imported by name is held, and is itself again afterwards", async (t) => {
  const terminal = host(
    t,
    `import("node:fs").then(async (named) => {
      const original = named.writeSync, viewer = new Doku(text);
      named.writeSync(1, "held\\n");
      viewer.close();
      console.log(named.writeSync === original);
    });`,
  );
  await assertRestored(terminal, 0);
  assert.match(terminal.screen(), /^earlier\nheld\ntrue\n/);
});

test("held output is printed at q, though the host is busy", async (t) => {
  const terminal = host(t, `new Doku(text); console.log("held"); while (!fs.existsSync("step"));`);
  await terminal.until("line 1");
  await terminal.type("q", "earlier\nheld");
  terminal.step();
  await assertRestored(terminal, 0);
});

test("held output is bounded, and says what was dropped", async (t) => {
  const program = `const viewer = new Doku(text);
    for (let n = 0; n < 6000; n++) console.log("<" + n + ">" + "x".repeat(1000));
    viewer.close();`;
  const terminal = host(t, program, { isEmulated: false });
  let output = "";
  terminal.pty.onData((data) => {
    output += data;
    // The terminal searches all that it has kept after every read.
    terminal.output = "";
  });
  await eventually(() => output.endsWith("modes kept\r\n"));
  assert.match(output, /<0>[^]*x\r\n.*doku: \d+ bytes .* were dropped\r\n<\d+>[^]*<5999>/);
  assert.ok(output.length < 4.3e6);
});

test("output that is redirected is not held", async (t) => {
  const program = `const viewer = new Doku(""); console.error("at once"); viewer.append(fs.readFileSync("log", "utf8"));`;
  await host(t, program, { runtime: "2>log node" }).until("█ at once");
});

test("raw mode that the host asks for meanwhile is set afterwards", async (t) => {
  const terminal = host(
    t,
    `new Doku(text).closed.then(() => {
      process.stdin.once("data", (key) => (console.log("got " + key), process.exit()));
      console.log("back");
    });
    process.stdin.setRawMode(true);`,
  );
  await terminal.until("line 1");
  await terminal.type("q", "back");
  await terminal.type("z", "got z");
  await assertRestored(terminal, 0);
});

describe("the terminal's modes", () => {
  /** Gives the emulator mode 1007 as Alacritty has it: it can be asked for, but not saved. */
  function addWheelMode(terminal, isSet) {
    const { parser } = terminal.emulator;
    const mode = { isSet };
    for (const final of ["h", "l"]) {
      parser.registerCsiHandler({ prefix: "?", final }, ([number]) => {
        if (number === 1007) mode.isSet = final === "h";
        return false;
      });
    }
    parser.registerCsiHandler({ prefix: "?", intermediates: "$", final: "p" }, ([number]) => {
      if (number === 1007) terminal.pty.write(`\x1b[?1007;${mode.isSet ? 1 : 2}$y`);
      return number === 1007;
    });
    return mode;
  }

  for (const isSet of [true, false]) {
    test(`the wheel's mode is left ${isSet ? "on" : "off"} where it was`, async (t) => {
      const terminal = host(t, `new Doku(text);`);
      const mode = addWheelMode(terminal, isSet);
      await terminal.until("line 1");
      assert.ok(mode.isSet);
      terminal.pty.write("q");
      await assertRestored(terminal, 0);
      assert.equal(mode.isSet, isSet);
    });
  }

  test("the wheel's mode is not turned off where the terminal was not asked", async (t) => {
    const terminal = workspace(t).shell("yes | doku; echo ended; read");
    const mode = addWheelMode(terminal, true);
    await terminal.until("y\ny");
    await terminal.type("q", "ended");
    assert.ok(mode.isSet);
  });

  test("the host's bracketed paste and mouse tracking stay on", async (t) => {
    const terminal = host(
      t,
      `process.stdout.write("\\x1b[?2004h\\x1b[?1002h");
      new Doku(text, "h", false, { mouse: true }).closed.then(() => console.log("back"));`,
    );
    await terminal.until("line 1");
    await terminal.type("q", "back");
    const { bracketedPasteMode, mouseTrackingMode } = terminal.emulator.modes;
    assert.deepEqual([bracketedPasteMode, mouseTrackingMode], [true, "drag"]);
  });

  test("no reply reaches the host, though the viewer is closed at once", async (t) => {
    const terminal = host(
      t,
      `process.stdin.setRawMode(true).once("data", (key) => (console.log("got " + JSON.stringify(String(key))), process.exit()));
      new Doku(text).close();
      console.log("back");`,
    );
    await terminal.until("back");
    await terminal.type("z", 'got "z"');
  });

  test("no reply reaches the shell, though the process is killed at once", async (t) => {
    const terminal = host(t, `new Doku(text); process.kill(process.pid, "SIGALRM");`);
    await assertRestored(terminal, 142);
    assert.doesNotMatch(terminal.screen(), /\$y/);
  });
});
