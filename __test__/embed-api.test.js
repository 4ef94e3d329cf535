// The members and options by which a host controls an open viewer, and streams as its source.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { describe, test } = require("node:test");
const { body, numbered, workspace } = require("./support");
const { host, scroll } = require("./support/host.js");
const { assertRestored, awaiting, eventually } = require("./support/shell.js");

const REPORT = `.closed.then((result) => console.log(JSON.stringify(result)))`;

test("closed tells why the viewer ended, and on which line", async (t) => {
  const terminal = host(
    t,
    `(async () => {
      await new Doku(text, "first")${REPORT};
      await new Doku(text, "second", false, { exitOnCtrlC: false, line: 7 })${REPORT};
      const controller = new AbortController();
      step(() => controller.abort());
      await new Doku(text, "third", false, { signal: controller.signal })${REPORT};
      const last = new Doku(text);
      last.line = 30;
      last.close();
      await last${REPORT};
    })();`,
  );
  await terminal.until("first");
  await terminal.type("dddq", "second");
  await terminal.type("\x03", "third");
  terminal.step();
  await assertRestored(terminal, 0);
  assert.deepEqual(terminal.screen().match(/{.*}/g).map((result) => JSON.parse(result)), [
    { reason: "quit", line: 4 },
    { reason: "interrupt", line: 7 },
    { reason: "closed", line: 1 },
    { reason: "closed", line: 30 },
  ]);
});

test("closed has the last line of a file whose end was shown before it was counted", async (t) => {
  const terminal = host(t, `fs.writeFileSync("a.log", "a line\\n".repeat(200000)); Doku.open("a.log")${REPORT};`);
  await terminal.until("a line");
  await terminal.type("eq", /"line":\d+}/);
  assert.match(terminal.screen(), /"line":19997\d}/);
});

test("a viewer that has ended holds no file open, though the host keeps it", async (t) => {
  const terminal = host(
    t,
    `(async () => {
      const kept = [], count = () => fs.readdirSync("/dev/fd").length;
      let afterFirst;
      for (let round = 0; round < 20; round++) {
        kept.push(round % 2 ? Doku.open("host.cjs") : new Doku(text));
        kept.at(-1).close();
        await kept.at(-1).closed;
        afterFirst ??= count();
      }
      // The thread that highlights a file lets go of it a moment later.
      while (count() > afterFirst) await new Promise(setImmediate);
      console.log("none open of", kept.length);
    })();`,
  );
  await assertRestored(terminal, 0);
  assert.match(terminal.screen(), /none open of 20\n/);
});

test("bound keys read and set the line and the header, and are on the help page", async (t) => {
  const terminal = host(
    t,
    `const viewer = new Doku(text, "h");
    viewer.bindKey("t", "ten lines @{down}@", () => (viewer.line += 10));
    viewer.bindKey("ctrl+r", "report the line", () => viewer.setHeader("on " + viewer.line));
    viewer.setHeader("Bound");`,
  );
  await terminal.until("Bound");
  await terminal.type("ddt", /^█ line 13 [^]*\[12-/m);
  await terminal.type("d\x12", "▀on 14▀");
  await terminal.type("/t", "/t");
  await terminal.type("\x03h", /▀Help▀[^]*t +ten lines @{down}@[^]*Ctrl\+R +report the line/);
});

describe("text that is appended right after the constructor", () => {
  const appending = (options, text = "text") =>
    `const viewer = new Doku("", "h", false, ${JSON.stringify(options)});
    for (const line of ${text}.split(/(?<=\\n)/)) viewer.append(line);
    viewer${REPORT};`;

  for (const options of [{ line: 50 }, { search: "line 50" }]) {
    test(`is what ${Object.keys(options)} is judged on`, async (t) => {
      const terminal = host(t, appending(options));
      await terminal.until(/line 50 [^]*\/99/);
      assert.doesNotMatch(terminal.output, /past the end|not found/i);
    });
  }

  test("is searched too if the constructor had some", async (t) => {
    const terminal = host(t, `new Doku("Title\\n", "h", false, { search: "line 50" }).append(text);`);
    await terminal.until(() => body(terminal).includes("line 50") && !/not found/i.test(terminal.screen()));
  });

  test("opens the viewer under quitIfOneScreen if it is long", async (t) => {
    const terminal = host(t, appending({ quitIfOneScreen: true }));
    await scroll(terminal, 2);
    terminal.pty.write("q");
    await assertRestored(terminal, 0);
    assert.match(terminal.screen(), /^earlier\n{"reason":"quit","line":3}\n/);
  });

  test("is printed under quitIfOneScreen if it is short, in order with the host's output", async (t) => {
    const terminal = host(t, `${appending({ quitIfOneScreen: true }, '"one\\n"')} console.log("two"); viewer.append("three");`);
    await terminal.until("status 0");
    assert.match(terminal.screen(), /^earlier\none\ntwo\nthree\n{"reason":"printed","line":1}\n/);
    assert.ok(!terminal.output.includes("\x1b[?1049h"));
  });
});

test("a warning of an unclosed command goes once the command is closed", async (t) => {
  const terminal = host(t, `const viewer = new Doku("a @{c.bright"); step(() => viewer.append("}@b"));`);
  await terminal.until("Unclosed @{");
  terminal.step();
  await terminal.until(() => body(terminal)[0] === "a b" && !terminal.screen().includes("Unclosed"));
});

test("appended text is spooled, and does not stay in memory", async (t) => {
  const terminal = host(
    t,
    `const viewer = new Doku("", "h", false, { format: "text", follow: true }), block = ("x".repeat(49) + "\\n").repeat(2000);
    for (let n = 0; n < 2000; n++) viewer.append(block);
    viewer.append("the end");
    viewer.closed.then(() => console.log("peak", process.resourceUsage().maxRSS >> 10));`,
  );
  await terminal.until("the end");
  await terminal.type("q", /peak \d+/);
  assert.ok(Number(/peak (\d+)/.exec(terminal.screen())[1]) < 100, terminal.screen());
});

/** Each yields `chunks` and then stays silent, and writes the file `released` when it is let go. */
const SILENT_SOURCES = {
  "a Node stream": `(chunks) => {
    const stream = new (require("stream").Readable)({ read() {}, destroy: () => fs.writeFileSync("released", "") });
    for (const chunk of chunks) stream.push(chunk);
    return stream;
  }`,
  "a web stream": `(chunks) => new ReadableStream({
    start: (controller) => chunks.forEach((chunk) => controller.enqueue(chunk)),
    cancel: () => fs.writeFileSync("released", ""),
  })`,
  "an async iterable": `(chunks) => ({ [Symbol.asyncIterator]: () => ({
    next: () => new Promise((resolve) => chunks.length > 0 && resolve({ value: chunks.shift() })),
    return: () => fs.writeFileSync("released", ""),
  }) })`,
};

describe("Doku.open on a stream", () => {
  for (const [name, source] of Object.entries(SILENT_SOURCES)) {
    test(`shows ${name} as it arrives, and releases it at q`, async (t) => {
      const terminal = host(t, `Doku.open((${source})(["caf", Buffer.from([0xc3]), new Uint8Array([0xa9, 10])]))${REPORT};`);
      await terminal.until(/^café$/m);
      terminal.pty.write("q");
      await assertRestored(terminal, 0);
      assert.ok(fs.existsSync(terminal.space.at("released")));
    });
  }

  test("is held back if it is endless, and the host's timers still run", async (t) => {
    const terminal = host(
      t,
      `let sent = 0, seen = -1;
      const block = Buffer.from(("x".repeat(63) + "\\n").repeat(1 << 14));
      const viewer = Doku.open((async function* () { try { for (;;) yield (sent++, block); } finally { console.log("released"); } })());
      setInterval(() => (sent > 256 && sent === seen && viewer.setHeader("held at " + sent), (seen = sent)), 200).unref();`,
    );
    await terminal.until(/held at 2[56]\d\b/);
    terminal.pty.write("q");
    await assertRestored(terminal, 0);
    assert.match(terminal.screen(), /released/);
  });

  const FAILING = `(async function* () { yield "kept\\n"; throw Object.assign(new Error("link lost"), { code: "ELINK" }); })()`;

  test("keeps its text and shows the error if it fails", async (t) => {
    await host(t, `Doku.open(${FAILING});`).until(/^kept$[^]*stream: link lost/m);
  });

  test("shows the code of Node's error as it is", async (t) => {
    await host(t, `Doku.open(fs.createReadStream("a"));`).until("stream: ENOENT: no such");
  });

  for (const [count, expected] of [
    [3, /^earlier\nline 1\nline 2\nline 3\n{"reason":"printed"/],
    [99, /^earlier\n{"reason":"quit","line":2}/],
  ]) {
    test(`of ${count} lines is judged by quitIfOneScreen`, async (t) => {
      const source = `require("stream").Readable.from([${JSON.stringify(numbered(count))}])`;
      const terminal = host(t, `Doku.open(${source}, { quitIfOneScreen: true })${REPORT};`);
      if (count === 99) await terminal.until("line 29").then(() => terminal.pty.write("dq"));
      await terminal.until("status 0");
      assert.match(terminal.screen(), expected);
    });
  }

  describe("without a terminal", () => {
    const PRELUDE = `const Doku = require("doku.js"), fs = require("fs"), { Readable } = require("stream");`;
    function print(t, program, command = "node main.js") {
      const space = workspace(t, { "main.js": `${PRELUDE} ${program}` });
      return { space, ...space.pipe(["sh", "-c", command]) };
    }

    test("unpacks, decodes and prints it all before closed resolves", (t) => {
      const bytes = `require("zlib").gzipSync(Buffer.from("\\ufeff- café\\n- thé", "utf16le"))`;
      const { stdout } = print(t, `Doku.open(Readable.from([...${bytes}].map((byte) => Buffer.of(byte))), { format: "markdown" })${REPORT};`);
      assert.equal(stdout, '• café\n• thé\n{"reason":"printed","line":1}\n');
    });

    test("joins the halves of a character", (t) => {
      assert.equal(print(t, `Doku.open(Readable.from("a🏮b\\n".split("")));`).stdout, "a🏮b\n");
    });

    test("gives the stream's own error", (t) => {
      const { stdout, stderr, status } = print(t, `Doku.open(${FAILING}).closed.then((r) => console.log(r.reason, r.error.code));`);
      assert.deepEqual([stdout, stderr, status], ["kept\nerror ELINK\n", "doku: stream: link lost\n", 0]);
    });

    test("refuses a chunk that is neither text nor bytes", (t) => {
      assert.match(print(t, `Doku.open(Readable.from([{}]));`).stderr, /must give strings or bytes, not object/);
    });

    for (const [ending, after] of [
      ["viewer.close()", '{"reason":"closed","line":1}\n'],
      ["process.exit()", ""],
    ]) {
      test(`prints what has arrived at ${ending}`, (t) => {
        const source = `(async function* () { yield "*so far*"; ${ending}; })()`;
        const { stdout } = print(t, `const viewer = Doku.open(${source}, { format: "markdown" }); viewer${REPORT};`);
        assert.equal(stdout, `so far\n${after}`);
      });
    }

    test("comes after what the host has queued for a slow reader", (t) => {
      const program = `console.log("x".repeat(300000)); Doku.open(Readable.from(["after\\n"])); setImmediate(() => fs.writeFileSync("ran", ""));`;
      const { stdout } = print(t, program, `node main.js | (${awaiting("ran")}; cat)`);
      assert.ok(stdout === `${"x".repeat(300000)}\nafter\n`);
    });

    test("releases an endless source once the reader has gone", async (t) => {
      const source = `(async function* () { try { for (;;) yield "y\\n".repeat(999); } finally { fs.writeFileSync("released", ""); } })()`;
      const { stdout, stderr, space } = print(t, `Doku.open(${source});`, "node main.js | head -1");
      assert.deepEqual([stdout, stderr], ["y\n", ""]);
      await eventually(() => fs.existsSync(space.at("released")));
    });
  });
});

test("a key that was typed ahead reaches a handler that is bound right after the constructor", async (t) => {
  const terminal = host(
    t,
    `process.stdin.setRawMode(true);
    console.log("ready");
    while (!fs.existsSync("step"));
    const viewer = new Doku(text);
    viewer.bindKey("y", "agree", () => viewer.setHeader("Agreed"));`,
  );
  await terminal.until("ready");
  terminal.pty.write("y");
  terminal.step();
  await terminal.until("Agreed");
});
