// PAGER=doku behind programs that set LESS and programs that do not, and doku under the name less.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { cellOf, numbered, workspace } = require("./support");
const { awaiting } = require("./support/shell.js");

const LINES = { lines: numbered(99) };
const env = { PAGER: "doku" };
const hasViewed = (terminal) => terminal.output.includes("\x1b[?1049h");
const PAGE = "LS(1)   Commands   LS(1)\n\n\x1b[1mNAME\x1b[m\n     \x1b[1m--all\x1b[m \x1b[1mword\x1b[m _\bF_\bI_\bL_\bE\n";

test("whoever has made doku their pager gets less's keys for stdin, and nobody else", async (t) => {
  const space = workspace(t, LINES);
  for (const name of ["PAGER", "MANPAGER", "GIT_PAGER", "PSQL_PAGER", "BAT_PAGER"]) {
    const terminal = space.shell("cat lines | doku", { env: { [name]: "/opt/bin/doku -S" } });
    await terminal.until(/^line 1\n/);
    await terminal.type("ffb", /^line 12\n/);
  }
  for (const script of ["cat lines | PAGER=less doku", "doku lines", "doku --format doky <lines", "DOKU='--keys doku' doku <lines"]) {
    const terminal = space.shell(script, { env });
    await terminal.until("line 2");
    await terminal.type("b", "No search yet");
  }
});

test("with no LESS, short input is printed if it ends at once", async (t) => {
  const space = workspace(t, { one: "only\n" });
  const printed = space.shell("cat one | doku", { env });
  await printed.ended();
  assert.equal(printed.output, "only\r\n");
  for (const script of [`(cat one; ${awaiting("never")}) | doku`, "doku -+F <one", "LESS=R doku <one", "doku one"]) {
    const terminal = space.shell(script, { env });
    await terminal.until("only");
    assert.ok(hasViewed(terminal), script);
  }
});

test("Ctrl+C stops following first, and then a producer that is running", async (t) => {
  const space = workspace(t, LINES);
  const running = space.shell("trap : INT; (cat lines; exec sleep 600) | doku; echo prompt; read", { env });
  await running.until("line 1");
  await running.type("F", "Following");
  await running.type("\x03", "Follow off");
  await running.type("\x03", "prompt");
  const ended = space.shell("doku <lines", { env });
  await ended.until("line 1");
  await ended.type("\x03", "Press q to quit");
});

test("LESS gives + commands, K and I, and the command line outranks it", async (t) => {
  const space = workspace(t, LINES);
  const journal = space.shell("cat lines | doku", { env: { LESS: "FRSXMK +G" } });
  await journal.until("line 99");
  journal.pty.write("\x03");
  await journal.ended();
  await space.shell("cat lines | doku", { env: { LESS: "-IPm prompt$+/^LINE 42" } }).until(/^line 42\n/);
  await space.shell("cat lines | doku +7", { env: { LESS: "+G" } }).until(/^line 7\n/);
});

test("less's flags work on the command line, and stay out of the help", async (t) => {
  const space = workspace(t, LINES);
  for (const [flags, screen] of [
    [["-RMgJ", "-j3", "-p", "e 42"], /^line 40\n/],
    [["--header=2", "--use-color", "-Dd+r", "+50%"], /^line 1\nline 2\nline 51\n/],
    [["--RAW", "-I", "+?LINE 3"], /^line 39\n/],
  ]) {
    await space.view(["--no-frame", ...flags, "lines"]).until(screen);
  }
  const quitting = space.view(["-E", "lines"]);
  await quitting.until("line 1");
  quitting.pty.write("G");
  await quitting.ended();
  const refused = space.print(["-o", "copy", "lines"]);
  assert.deepEqual([refused.status, refused.stdout], [2, ""]);
  const help = space.print(["--help"]).stdout;
  assert.match(help, /pager[^]*LESS/);
  assert.doesNotMatch(help, /quit-at-eof|jump-target/);
});

test("--header unwraps lines, and keeps its columns in view", async (t) => {
  const row = (name) => `${name}|${"-".repeat(100)}${name}.\n`;
  const space = workspace(t, { table: ["id", "界", "r2"].map(row).join("") });
  const terminal = space.shell("cat table | doku", { env: { LESS: "--header=1,3" } });
  await terminal.until(/^id\|-+\n界 ?\|-+\nr2\|-+\n/);
  await terminal.type("200\x1b)", /^id\|-+id\.\n界 ?\|-+界 ?\.\nr2\|-+r2\.\n/);
});

test("what is typed together with q reaches the shell", async (t) => {
  const space = workspace(t, LINES);
  const after = 'read -r typed; echo "got <$typed>"; read';
  const open = space.shell(`doku lines; ${after}`);
  await open.until("line 1");
  await open.type("j", /line 2 [^]*line 9 /);
  await open.type("jqls -l\r", "got <ls -l>");
  const early = space.shell(`${awaiting("go")}; doku lines; ${after}`);
  await early.type("qls\r", "qls");
  space.write("go", "");
  await early.until("got <ls>");
});

test("piped text wraps at the terminal's edge, unless it is Markdown or --wrap is given", async (t) => {
  const space = workspace(t, { a: `${"x".repeat(57)} abcdef\n` });
  await space.shell("doku <a").until(/^x+ ab\ncdef\n/);
  for (const flags of ["--wrap word", "--wordwrap", "--format markdown"]) await space.shell(`doku ${flags} <a`).until(/^x+\nabcdef\n/);
});

test("behind git a carriage return hides nothing, and elsewhere it redraws the line", async (t) => {
  const space = workspace(t, { "a.txt": "run()\r# remark\nend\n" });
  const git = { ...env, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  space.pipe(["sh", "-c", "git init -q; git add a.txt; git -c user.name=A -c user.email=a@example.com commit -qm Add"], { env: git });
  for (const script of ["git show HEAD:a.txt", "git blame -s a.txt", "LESS=R git show HEAD:a.txt"]) {
    await space.shell(script, { env: git }).until("run()^M# remark");
  }
  await space.shell("doku <a.txt", { env }).until(/^# remark\nend/);
});

test("a printed log says that it was rendered, and broken JSON is printed with its fault", async (t) => {
  const record = '{"time":"2026-01-02T03:04:05Z","level":"info","msg":"started"}\n';
  const space = workspace(t, { log: record.repeat(2), broken: '{\n"a": 1,\n"b": oops\n}\n' });
  const run = async (script) => {
    const terminal = space.shell(script, { env: { LESS: "FRX" }, columns: 80 });
    await terminal.ended();
    return terminal;
  };
  const log = await run("cat log | doku");
  assert.match(log.screen(), /started\n.*rendered.*--no-pretty/);
  assert.ok(cellOf(log, "rendered").isDim());
  assert.equal((await run("cat log | doku --no-pretty")).screen().trim(), record.repeat(2).trim());
  assert.match((await run("cat broken | doku")).screen(), /oops[^]*stdin:3:\d+: invalid JSON/);
  assert.match((await run(`echo '{"a":1}' | doku`)).screen(), /"a": 1\n}\n.*rendered this as JSON/);
  assert.equal((await run(`printf '{\\n  "a": 1\\n}\\n' | doku`)).screen().trim(), '{\n  "a": 1\n}');
});

test("a man page's headings and options have colours, or those of LESS_TERMCAP", async (t) => {
  const space = workspace(t, { page: PAGE });
  const colors = async (variables) => {
    const terminal = space.shell("doku <page", { env: { LESS: "R", GIT_EXEC_PATH: "/", ...variables } });
    await terminal.until("FILE");
    return ["NAME", "--all", "word", "FILE"].map((word) => cellOf(terminal, word).getFgColor());
  };
  const [heading, option, ...rest] = await colors({});
  assert.deepEqual([new Set([heading, option, -1]).size, rest], [3, [-1, -1]]);
  assert.deepEqual(await colors({ LESS_TERMCAP_md: "\x1b[1m\x1b[31m", LESS_TERMCAP_us: "\x1b[4;35m" }), [1, 1, 1, 5]);
  assert.doesNotMatch(space.print(["--color=always"], { input: PAGE }).stdout, /\[[\d;]*3\d/);
});
