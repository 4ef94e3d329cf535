// Following links in the viewer, folders, and --check-links.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { body, cellOf, numbered, workspace } = require("./support");

const [BACKSPACE, ESC] = ["\x7f", "\x1b"];
const filler = (word) => numbered(30, `\n${word}`) + "\n";
const topIs = (terminal, text) => () => body(terminal)[0] === text;

/** Starts the viewer with a browser that writes each of its arguments to the file `opened`. */
function withBrowser(t, files, env) {
  const browser = `#!/bin/sh\nprintf '[%s]\\n' "$@" >> opened\nexit 3\n`;
  const space = workspace(t, { ...files, "a browser": browser });
  fs.chmodSync(space.at("a browser"), 0o755);
  return { space, terminal: space.view(["a.md"], { columns: 100, env: { BROWSER: space.at("a browser"), ...env } }) };
}

test("links lead to anchors, lines and files, and Backspace leads back through all", async (t) => {
  const space = workspace(t, {
    "docs/index.md": `${filler("first")}[guide](sub/my%20guide.md#set-up-1)\n${filler("last")}`,
    "docs/sub/my guide.md": `## Set up\n${filler("one")}## Set up\n\n[code](../../main.rs#L12-L14)\n${filler("two")}`,
    "main.rs": numbered(40),
  });
  const terminal = space.view(["docs/index.md"], { columns: 80 });
  await terminal.until("first 1");
  await terminal.type("}", "sub/my%20guide.md#set-up-1");
  assert.ok(cellOf(terminal, "guide").isInverse());
  const start = body(terminal);
  await terminal.type("\r", topIs(terminal, "Set up"));
  assert.match(terminal.screen(), /docs\/sub\/my guide.md[^]*code[^]*two 1/);
  await terminal.type("}\r", topIs(terminal, "line 12"));
  await terminal.type(BACKSPACE, topIs(terminal, "Set up"));
  await terminal.type(BACKSPACE, "docs/index.md");
  assert.deepEqual(body(terminal), start);
});

test("Enter on a code block copies its source, unwrapped", async (t) => {
  const code = `echo ${"long ".repeat(30)}é\n\tdone`;
  const terminal = workspace(t, { "a.md": `> \`\`\`sh\n${code.replace(/^/gm, "> ")}\n> \`\`\`` }).view(["a.md"]);
  await terminal.until("↳ long");
  await terminal.type("}\r", "Copied");
  const copied = /\]52;c;([\w+/=]*)/.exec(terminal.output)[1];
  assert.equal(Buffer.from(copied, "base64").toString(), code);
});

test("a web address goes to $BROWSER as one argument, and only on Enter", async (t) => {
  const address = "https://doku.invalid/a b;$(touch x)";
  const { space, terminal } = withBrowser(t, {
    "a.md": `[a](http://passed.invalid) [b](javascript:b) [c](file:///c) [d](<${address}>)`,
  });
  await terminal.until("a b c d");
  await terminal.type("}}\r", "javascript: addresses are not opened");
  await terminal.type("}\r", "file: addresses are not opened");
  await terminal.type("}\r", "failed: exit status: 3");
  assert.equal(fs.readFileSync(space.at("opened"), "utf8"), `[${address}]\n`);
  assert.ok(!fs.existsSync(space.at("x")));
});

test("LESSSECURE keeps the reader in the document", async (t) => {
  const files = { "a.md": "[a](https://doku.invalid) [b](b.md)", "b.md": "other" };
  const { space, terminal } = withBrowser(t, files, { LESSSECURE: "1" });
  await terminal.until("a b");
  await terminal.type("}\r", "LESSSECURE");
  await terminal.type("}", "b.md");
  await terminal.type("\r", "LESSSECURE");
  assert.ok(!fs.existsSync(space.at("opened")));
});

test("a linked template is shown, not filled, and a missing file costs no place", async (t) => {
  const space = workspace(t, { "a.md": "[a](gone.md) [b](b.md.liquid)", "b.md.liquid": "{{ 6 | times: 7 }}" });
  const terminal = space.view(["a.md"], { columns: 80 });
  await terminal.until("a b");
  await terminal.type("}\r", "gone.md: no such file");
  await terminal.type("}\r", "{{ 6 | times: 7 }}");
});

test("MDX, Quarto and R Markdown are source in a pipe, and pages everywhere else", async (t) => {
  const source = "### Set up {#go}\n\n[next](b.qmd#go) [last](c.Rmd#none)\n";
  const space = workspace(t, { "a.mdx": source, "b.qmd": source, "c.Rmd": source });
  for (const file of ["a.mdx", "b.qmd", "c.Rmd"]) {
    assert.equal(space.print([file]).stdout, source);
    assert.equal(space.print(["--pretty", file]).stdout, "### Set up\n\nnext (b.qmd#go) last (c.Rmd#none)\n");
  }
  assert.equal(space.print(["--check-links", "a.mdx"]).stdout, "a.mdx:3:18: c.Rmd: no anchor #none\n");
  const terminal = space.view(["a.mdx"]);
  await terminal.until("next last");
  await terminal.type("}\r", /▀b.qmd▀[^]*next last/);
});

test("without colour the viewer still tells code and headings from text", async (t) => {
  const terminal = workspace(t, { "a.md": "### Head\n`code` ~~old~~" }).view(["a.md"], { env: { NO_COLOR: "1" } });
  await terminal.until("code");
  assert.deepEqual(body(terminal), ["### Head", "", "`code` old"]);
  assert.ok(cellOf(terminal, "old").isStrikethrough());
});

const FOLDER = {
  "docs/.gitignore": "*.tmp\n",
  "docs/a [1]*.md": "odd name",
  "docs/left.tmp": "",
  "docs/README.md": "read me",
  "docs/sub/deep.txt": "deep text",
};

test("a folder is a page of links", async (t) => {
  const terminal = workspace(t, FOLDER).view(["docs"]);
  await terminal.until("README");
  assert.deepEqual(body(terminal).slice(3), ["• README.md", "• sub/", "• .gitignore", "• a [1]*.md"]);
  await terminal.type("{\r", "odd name");
  await terminal.type(BACKSPACE, "README");
  await terminal.type("{{\r", "deep.txt");
  await terminal.type("}\r", "deep text");
});

test("a folder cannot be printed, or be one of several", async (t) => {
  const space = workspace(t, FOLDER);
  const { stdout, stderr, status } = space.print(["docs"]);
  assert.deepEqual([stdout, stderr, status], ["", "doku: docs: is a directory\n", 1]);
  await space.view(["docs", "docs/README.md"]).until(/read me[^]*docs: is a directory/);
});

test("the API opens a folder, and a string's links start from base", async (t) => {
  const space = workspace(t, {
    ...FOLDER,
    "host.js": `const Doku = require("doku.js");
      Doku.open("docs").closed.then(() => {
        const viewer = new Doku("[go](sub/deep.txt)", "h", false, { format: "markdown", base: "docs" });
        const timer = setInterval(() => require("fs").existsSync("now") && (viewer.append(" more"), clearInterval(timer)), 5);
      });`,
  });
  const terminal = space.open([process.execPath, "host.js"]);
  await terminal.until("README.md");
  await terminal.type("q", "█ go");
  await terminal.type("}\r", "deep text");
  space.write("now", "");
  await terminal.type(BACKSPACE, "go more");
  await terminal.type(`${ESC}`, () => !cellOf(terminal, "go more").isInverse());
});

test("--check-links reports as file:line:column and exits 1", (t) => {
  const space = workspace(t, {
    "good.md": "# Tïtle\n[a](#t%C3%AFtle) [b](sub#top-part) [c](sub/x.html#any) [d](https://doku.invalid) `[e](no)`",
    "sub/README.md": "Top part\n===\n",
    "sub/x.html": "",
    "sub/bad.md":
      "é [a](gone.md) [b](#none)\n\n> <p>\n> <img src='gone.png'></p>\n\n[c](../good.md#no) [d](README.md#L3)",
  });
  const outcome = (...files) => {
    const { stdout, stderr, status } = space.print(["--check-links", ...files]);
    return [stdout.split("\n").slice(0, -1), stderr, status];
  };
  assert.deepEqual(outcome("good.md"), [[], "", 0]);
  assert.deepEqual(outcome("sub/bad.md", "good.md"), [
    [
      "sub/bad.md:1:3: gone.md: no such file or directory",
      "sub/bad.md:1:16: no anchor #none",
      "sub/bad.md:4:3: gone.png: no such file or directory",
      "sub/bad.md:6:1: ../good.md: no anchor #no",
      "sub/bad.md:6:20: README.md: no line 3",
    ],
    "",
    1,
  ]);
});

test("a link from / starts at the project's root, and a folder's anchor is in README.md", (t) => {
  const space = workspace(t, {
    "repo/.git/HEAD": "",
    "repo/api.md": "# Outer",
    "repo/docs/api.md": "# Near",
    "repo/docs/README": "",
    "repo/docs/README.html": "",
    "repo/docs/README.md": "# Read\n[a](/api.md#outer) [b](.#read) [c](.#none)",
    "repo/node_modules/@a/b/package.json": "{}",
    "repo/node_modules/@a/b/api.md": "# Inner",
    "repo/node_modules/@a/b/docs/web.md": "[a](/api.md#inner)",
    "unpacked/api.md": "# Loose",
    "unpacked/docs/web.md": "[a](/api.md#loose)",
  });
  const files = ["repo/docs/README.md", "repo/node_modules/@a/b/docs/web.md", "unpacked/docs/web.md"];
  const { stdout } = space.print(["--check-links", ...files]);
  assert.equal(stdout, "repo/docs/README.md:2:32: .: no anchor #none\n");
});

test("--check-links takes a folder, and finds pages by their addresses on a site", (t) => {
  const space = workspace(t, {
    ".git/HEAD": "",
    ".gitignore": "built/\n",
    "built/a.md": "[a](gone)",
    "config/main.js": "",
    "docs/index.md": "# Home",
    "docs/public/logo.svg": "",
    "docs/config/index.md": "# build.target",
    "docs/guide/index.md": "",
    "docs/guide/v1.2.mdx": "# Two",
    "docs/guide/b.md": "# Bee",
    "docs/guide/b/picture.png": "",
    "docs/guide/a.md":
      "[a](./b#bee) [a](b/#bee) [a](b.html#bee) [a](v1.2#two) [a](/guide/b#bee) [a](/#home) ![a](/logo.svg)\n" +
      "[a](/config/#build-target) [a](../config/index.html#buildtarget)\n[a](./c) [a](/guide/b#wasp) [a](../b/)",
    "book/README.md": "# Start\n[a](index.html#start)",
    "mk/mkdocs.yml": "",
    "mk/docs/a.md": "[a](../b/#bee)\n[a](../b.md)",
    "mk/docs/b.md": "# Bee",
    "empty/a.txt": "",
  });
  const { stdout, stderr, status } = space.print(["--check-links", "."]);
  assert.deepEqual(stdout.split("\n"), [
    "./docs/guide/a.md:3:1: ./c: no such file or directory",
    "./docs/guide/a.md:3:10: /guide/b: no anchor #wasp",
    "./docs/guide/a.md:3:29: ../b/: no such file or directory",
    "./mk/docs/a.md:2:1: ../b.md: no such file or directory",
    "",
  ]);
  assert.deepEqual([stderr, status], ["", 1]);
  assert.equal(space.print(["--check-links", "empty"]).stderr, "doku: empty: no Markdown files\n");
});

test("a link to a folder opens its index, but a listing's link opens a listing", async (t) => {
  const space = workspace(t, { "a.md": "[go](guide/)", "only/guide/index.md": "", "guide/index.md": "the index" });
  const page = space.view(["a.md"]);
  await page.until("go");
  await page.type("}\r", "the index");
  const listing = space.view(["only"]);
  await listing.until("guide/");
  await listing.type("}\r", "• index.md");
});
