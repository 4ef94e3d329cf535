// Publishing the release packages to a registry on loopback, and installing them as a user without Rust.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, describe, test } = require("node:test");
const { PLATFORMS, hostPlatform } = require("../lib/platforms.js");
const manifest = require("../package.json");
const { packAll } = require("../scripts/release/pack.js");
const {
  BINARY,
  ROOT,
  assertRunsReadmeProgram,
  assertShowsSample,
  attempt,
  globalCommand,
  makeFolder,
  makeProject,
  run,
  writeFiles,
} = require("./support/install.js");
const { startRegistry } = require("./support/registry.js");

const host = hostPlatform();
const SUBPATHS = Object.keys(manifest.exports)
  .filter((key) => key !== "./package.json")
  .map((key) => key.slice(1));

describe("the published packages", () => {
  let registry;
  let env;
  let published;
  const project = makeProject();
  const installed = (...parts) => path.join(project, "node_modules", ...parts);

  before(async () => {
    registry = await startRegistry();
    env = registry.env;
    // Only this platform's binary is real: the others are there for npm to pass over.
    const out = makeFolder({ "foreign.node": "for another platform" });
    const foreign = path.join(out, "foreign.node");
    const binaries = PLATFORMS.map((platform) => ({ platform, file: platform === host ? BINARY : foreign }));
    const tarballs = packAll(binaries, out);
    // A release that failed after its first package, and is run again.
    await run(`npm publish "${tarballs[0].file}"`, out, env);
    const script = JSON.stringify(require.resolve("../scripts/release/publish.js"));
    writeFiles(out, { "publish.js": `require(${script}).publishAll(${JSON.stringify(tarballs)});` });
    published = await run("node publish.js", out, env);
    assert.equal((await attempt("cargo --version", project, env)).ok, false);
    await run("npm install doku", project, env);
  });
  after(() => registry?.stop());

  test("were each published once, by a release that was run again", () => {
    assert.deepEqual(published.match(/\S+(?=@\S+ is published already)/g), [PLATFORMS[0].packageName]);
    assert.equal(published.match(/^\+ doku/gm).length, PLATFORMS.length + 1);
  });

  test("are followed by a prerelease, which does not become the latest", async () => {
    const version = "99.0.0-rc.1";
    const folder = makeFolder({ "package.json": JSON.stringify({ name: "doku", version }) });
    const tarball = { name: "doku", version, file: (await run("npm pack --silent", folder, env)).trim() };
    const script = JSON.stringify(require.resolve("../scripts/release/publish.js"));
    writeFiles(folder, { "publish.js": `require(${script}).publishAll(${JSON.stringify([tarball])});` });
    await run("node publish.js", folder, env);
    const tags = JSON.parse(await run("npm view doku dist-tags --json --prefer-online", folder, env));
    assert.deepEqual(tags, { latest: manifest.version, next: version });
  });

  test("bring one binary, this platform's, with its notices", () => {
    const platforms = PLATFORMS.filter(({ packageName }) => fs.existsSync(installed(packageName)));
    // npm before 11 may not see a package's libc.
    assert.deepEqual(
      platforms.filter(({ os, cpu }) => os !== host.os || cpu !== host.cpu),
      [],
    );
    assert.deepEqual(fs.readdirSync(installed(host.packageName)).sort(), [
      "LICENSE",
      "README.md",
      "THIRD-PARTY-NOTICES.txt",
      "doku.node",
      "package.json",
    ]);
    assert.equal(fs.existsSync(installed("doku.js", "native")), false);
  });

  test("run the command and the README's program in a project", async () => {
    await assertShowsSample("npx --no doku", project, env);
    await assertRunsReadmeProgram(project, env);
  });

  test("run through npx with nothing installed", async () => {
    await assertShowsSample("npx --yes doku", makeProject(), env);
  });

  for (const name of ["doku.js", "doku"]) {
    test(`install globally as ${name}, with the man page and completions`, async () => {
      const prefix = makeFolder();
      await run(`npm install -g --prefix "${prefix}" ${name}`, project, env);
      await assertShowsSample(`"${globalCommand(prefix)}"`, project, env);
      const folder = path.join((await run(`npm root -g --prefix "${prefix}"`, project, env)).trim(), name);
      for (const extra of ["man", "completions"]) {
        assert.deepEqual(fs.readdirSync(path.join(folder, extra)), fs.readdirSync(path.join(ROOT, extra)));
      }
    });
  }

  for (const subpath of SUBPATHS) {
    test(`give one module as doku.js${subpath} and doku${subpath}, to require and import`, async () => {
      const program = `
        import assert from "node:assert/strict";
        import { createRequire } from "node:module";
        import * as long from "doku.js${subpath}";
        import * as short from "doku${subpath}";
        const require = createRequire(import.meta.url);
        assert.equal(require("doku${subpath}"), require("doku.js${subpath}"));
        assert.deepEqual({ ...short }, { ...long });
        assert.ok(typeof long.default === "function" || Object.keys(long.default).length > 0);
        console.log(long.default === require("doku.js${subpath}"));`;
      writeFiles(project, { "both.mjs": program });
      assert.equal(await run("node both.mjs", project, env), "true\n");
    });
  }

  test("open a viewer from a named import", async () => {
    writeFiles(project, { "named.mjs": 'import { Doku } from "doku"; new Doku("@{c.dim}@imported", "header");' });
    assert.equal(await run("node named.mjs", project, env), "imported\n");
  });

  test("satisfy a strict TypeScript consumer", async () => {
    const consumer = (name) => `
      import Doku, { Doku as Named } from "${name}";
      ${SUBPATHS.map((subpath, index) => `import entry${index} from "${name}${subpath}";`).join("\n")}
      const viewer: Doku = new Named("text", "header", true, { wrap: "char" });
      viewer.subToEvent("doku-end", () => {});
      // @ts-expect-error: no such way to wrap
      new Doku("text", "header", true, { wrap: "sideways" });
      ${SUBPATHS.map((_, index) => `// @ts-expect-error: not a number, unless it is any\nentry${index} satisfies number;`).join("\n")}`;
    const sources = Object.fromEntries(
      ["doku.js", "doku"].flatMap((name) => [".cts", ".mts"].map((kind) => [`use-${name}${kind}`, consumer(name)])),
    );
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: "node16",
      types: ["node"],
      typeRoots: [path.join(ROOT, "node_modules", "@types")],
    };
    writeFiles(project, {
      ...sources,
      "tsconfig.json": JSON.stringify({ compilerOptions, files: Object.keys(sources) }),
    });
    assert.equal(await run(`node "${require.resolve("typescript/bin/tsc")}"`, project, env), "");
  });

  test("say what is missing when optional packages are omitted, and the cure works", async () => {
    const bare = makeProject();
    await run("npm install --omit=optional doku.js", bare, env);
    const { ok, stderr } = await attempt("npx --no doku sample.doky", bare, env);
    assert.equal(ok, false);
    assert.ok(stderr.includes(`optional dependency ${host.packageName}`), stderr);
    await run(/"(npm install [^"]*)"/.exec(stderr)[1], bare, env);
    await assertShowsSample("npx --no doku", bare, env);
  });
});
