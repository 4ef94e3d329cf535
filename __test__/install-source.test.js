// Installing what a checkout offers: its `npm pack` tarball and its git URL.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, describe, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { Terminal } = require("../scripts/terminal.js");
const { version } = require("../package.json");
const {
  ROOT,
  assertRunsReadmeProgram,
  assertShowsSample,
  attempt,
  envWithout,
  globalCommand,
  makeFolder,
  makeProject,
  run,
} = require("./support/install.js");

// `npm test` exports its own settings in lower case; they would point npm back at the checkout.
const userEnv = envWithout(/^(npm_|GIT_(DIR|INDEX_FILE|WORK_TREE)$|FORCE_COLOR$|DOKU$)/);
// Without --no, npx would fetch the registry's doku when ours is missing.
const NPX_DOKU = "npx --no --offline doku";

describe("the tarball of npm pack", () => {
  const folder = makeFolder();
  const tarball = path.join(folder, `doku.js-${version}.tgz`);
  before(() => run(`npm pack --pack-destination "${folder}"`, ROOT, userEnv));

  test("installs into a project, with the notices beside the binary", async () => {
    const project = makeProject();
    await run(`npm install --offline "${tarball}"`, project, userEnv);
    await assertShowsSample(NPX_DOKU, project, userEnv);
    await assertRunsReadmeProgram(project, userEnv);
    assert.ok(fs.existsSync(path.join(project, "node_modules/doku.js/THIRD-PARTY-NOTICES.txt")));
  });

  test("installs under the name doku", async () => {
    const project = makeProject();
    fs.copyFileSync(tarball, path.join(project, path.basename(tarball)));
    await run(`npm install --offline doku@file:./${path.basename(tarball)}`, project, userEnv);
    await assertShowsSample(NPX_DOKU, project, userEnv);
    fs.writeFileSync(path.join(project, "a.js"), 'require("doku/liquid"); new (require("doku"))("@{shrug}@");');
    assert.equal(await run("node a.js", project, userEnv), "¯\\_(ツ)_/¯\n");
  });

  test("installs globally, and opens the viewer in a terminal", async (t) => {
    const [project, prefix] = [makeProject(), makeFolder()];
    await run(`npm install --offline -g --prefix "${prefix}" "${tarball}"`, project, userEnv);
    const terminal = new Terminal([globalCommand(prefix), "sample.doky"], { cwd: project });
    t.after(() => terminal.close());
    await terminal.until("█ Installed ¯");
    terminal.pty.write("q");
    assert.equal((await terminal.ended()).exitCode, 0);
  });
});

describe("the git URL", () => {
  const repository = makeFolder();
  const url = `git+${pathToFileURL(repository)}`;
  // Each clone compiles the crate afresh. This way it needs no LTO, and `cargo test` has built the dependencies.
  const env = {
    ...userEnv,
    DOKU_PROFILE: "dev",
    CARGO_TARGET_DIR: path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target"),
  };

  // A repository of the working tree, so that uncommitted changes are tested too.
  before(async () => {
    const git = `git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false --work-tree "${ROOT}"`;
    await run(`git init -q && ${git} add --all && ${git} commit -q --no-verify -m snapshot`, repository, env);
  });
  // Cargo would take a clone's build for the checkout's own.
  after(() => run("cargo clean --package doku --profile dev", ROOT, env));

  test("installs into a project", async () => {
    const project = makeProject();
    await run(`npm install "${url}"`, project, env);
    await assertShowsSample(NPX_DOKU, project, env);
    await assertRunsReadmeProgram(project, env);
  });

  test("installs globally with --install-links", async () => {
    const [project, prefix] = [makeProject(), makeFolder()];
    await run(`npm install -g --install-links --prefix "${prefix}" "${url}"`, project, env);
    await assertShowsSample(`"${globalCommand(prefix)}"`, project, env);
  });

  test("refuses a global install without --install-links, which npm would leave broken", async () => {
    const prefix = makeFolder();
    const { ok, stderr } = await attempt(`npm install -g --prefix "${prefix}" "${url}"`, makeProject(), env);
    assert.equal(ok, false);
    assert.match(stderr, /needs --install-links/);
    assert.equal(fs.existsSync(globalCommand(prefix)), false);
  });
});
