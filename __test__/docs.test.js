// Holds the manual and the examples to the product.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const Doku = require("..");
const { ROOT, workspace } = require("./support");

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const filesIn = (folder, extension) =>
  fs
    .readdirSync(path.join(ROOT, folder))
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name}`);
const PAGES = ["README.md", "CONTRIBUTING.md", ...filesIn("docs", ".md")];

const blocks = (page, language) =>
  [...read(page).matchAll(/^(`{3,})(.*)\n([^]*?)^\1$/gm)]
    .filter((block) => block[2] === language)
    .map((block) => block[3]);

/** The commands of a `console` block, each with the output that the manual shows for it. */
const transcript = (block) =>
  block
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => /^(?<command>.*)\n(?<output>[^]*)/.exec(entry).groups);

for (const page of PAGES) {
  test(`the examples in ${page} run`, (t) => {
    const space = workspace(t);
    fs.symlinkSync(path.join(ROOT, "examples"), space.at("examples"));
    for (const program of blocks(page, "js")) {
      const file = /^import /m.test(program) ? "example.mjs" : "example.js";
      space.write(file, program);
      const { status, stderr } = space.pipe([process.execPath, file]);
      assert.deepEqual([status, stderr], [0, ""], program);
    }
    const commands = blocks(page, "sh").flatMap((block) => block.match(/^doku .*examples\/.*/gm) ?? []);
    for (const command of commands.filter((command) => !command.includes("--watch"))) {
      const { status, stderr, stdout } = space.pipe(["sh", "-c", command]);
      assert.deepEqual([status, stderr, stdout.length > 0], [0, "", true], command);
    }
    for (const { command, output } of blocks(page, "console").flatMap(transcript)) {
      const { stdout } = space.pipe(["sh", "-c", `exec 2>&1; ${command}`], { env: { TZ: "UTC" } });
      assert.equal(stdout.replace(/ +$/gm, ""), output, command);
    }
    for (const document of blocks(page, "doky")) assert.deepEqual(Doku.check(document), []);
  });
}

test("every link in the manual and the examples leads somewhere", (t) => {
  const pages = [...PAGES, ...filesIn("examples", ".md")].map((page) => path.join(ROOT, page));
  const { stdout, stderr, status } = workspace(t).print(["--check-links", ...pages]);
  assert.deepEqual([stdout, stderr, status], ["", "", 0]);
});

test("the example documents have no mistakes", () => {
  for (const file of filesIn("examples", ".doky")) assert.deepEqual(Doku.check(read(file)), [], file);
});

test("the manual has every flag and every page", (t) => {
  for (const flag of workspace(t)
    .print(["--help"])
    .stdout.match(/--[a-z-]+/g)) {
    assert.ok(read("docs/cli.md").includes(`\`${flag}`), flag);
  }
  for (const page of PAGES.slice(1)) assert.ok(read("README.md").includes(`(${page})`), page);
});
