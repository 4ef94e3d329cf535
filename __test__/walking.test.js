// Links in Markdown: --check-links.
"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { workspace } = require("./support");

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
