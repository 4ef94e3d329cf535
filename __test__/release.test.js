// The release script's refusals, and the files that a release takes on trust.
"use strict";
const assert = require("node:assert/strict");
const { randomBytes } = require("node:crypto");
const fs = require("node:fs");
const { test } = require("node:test");
const { version } = require("../package.json");
const { NOTICES_FILE, renderNotices } = require("../scripts/notices.js");
const { ROOT, attempt, makeFolder, run } = require("./support/install.js");

async function assertRefuses(args, message) {
  const { ok, stderr } = await attempt(`node scripts/release.js ${args}`, ROOT);
  assert.equal(ok, false);
  assert.match(stderr, message);
}

test("the third-party notices are current", () => {
  assert.ok(fs.readFileSync(NOTICES_FILE, "utf8") === renderNotices(), 'run "npm run notices" and commit the result');
});

test("the addon and the executable have different names, so that Windows can link both at once", async () => {
  const [{ targets }] = JSON.parse(await run("cargo metadata --format-version=1 --no-deps", ROOT)).packages;
  const nameOf = (kind) => targets.find((target) => target.kind.includes(kind)).name;
  assert.notEqual(nameOf("cdylib"), nameOf("bin"));
});

test("an unknown platform is refused, with the known ones", async () => {
  await assertRefuses("amiga", /unknown platform "amiga".*darwin-arm64/s);
});

test("a platform that was not built is not packed", async () => {
  await assertRefuses(`--pack-only --out "${makeFolder()}" darwin-x64`, /build darwin-x64 first/);
});

test("a platform with no executable is not released", async () => {
  const out = makeFolder({ "binaries/darwin-x64.node": "addon" });
  await assertRefuses(`--pack-only --out "${out}" darwin-x64`, /executable is missing: build darwin-x64 first/);
});

test("each platform's executable is in an archive with its companions, and in no npm package", async () => {
  const commands = { "linux-x64-musl": "doku", "win32-x64": "doku.exe" };
  const files = Object.keys(commands).flatMap((name) => [`binaries/${name}.node`, `binaries/${name}.executable`]);
  const out = makeFolder(Object.fromEntries(files.map((file) => [file, file])));
  await run(`node scripts/release.js --pack-only --out "${out}" ${Object.keys(commands).join(" ")}`, ROOT);
  for (const [platform, command] of Object.entries(commands)) {
    const name = `doku-${version}-${platform}`;
    await run(`tar -xzf ${name}.tar.gz`, out);
    assert.equal(fs.readFileSync(`${out}/${name}/${command}`, "utf8"), `binaries/${platform}.executable`);
    fs.accessSync(`${out}/${name}/${command}`, fs.constants.X_OK);
    for (const file of ["man/doku.1", "completions/doku.bash", "LICENSE", "THIRD-PARTY-NOTICES.txt"]) {
      assert.deepEqual(fs.readFileSync(`${out}/${name}/${file}`), fs.readFileSync(`${ROOT}/${file}`));
    }
  }
  for (const tarball of fs.readdirSync(out).filter((name) => name.endsWith(".tgz"))) {
    assert.doesNotMatch(await run(`tar -tzf ${tarball}`, out), /\/doku(\.exe)?$|executable/m);
  }
});

test("a package of 6 MB fails the release", async () => {
  const out = makeFolder({ "binaries/darwin-x64.node": randomBytes(6_000_000) });
  await assertRefuses(`--pack-only --out "${out}" darwin-x64`, /over the limit of 6 MB: doku\.js-darwin-x64\n/);
});
