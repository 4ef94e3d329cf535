// The release script's refusals, and the files that a release takes on trust.
"use strict";
const assert = require("node:assert/strict");
const { randomBytes } = require("node:crypto");
const fs = require("node:fs");
const { test } = require("node:test");
const { NOTICES_FILE, renderNotices } = require("../scripts/notices.js");
const { ROOT, attempt, makeFolder } = require("./support/install.js");

async function assertRefuses(args, message) {
  const { ok, stderr } = await attempt(`node scripts/release.js ${args}`, ROOT);
  assert.equal(ok, false);
  assert.match(stderr, message);
}

test("the third-party notices are current", () => {
  assert.ok(fs.readFileSync(NOTICES_FILE, "utf8") === renderNotices(), 'run "npm run notices" and commit the result');
});

test("an unknown platform is refused, with the known ones", async () => {
  await assertRefuses("amiga", /unknown platform "amiga".*darwin-arm64/s);
});

test("a platform that was not built is not packed", async () => {
  await assertRefuses(`--pack-only --out "${makeFolder()}" darwin-x64`, /build darwin-x64 first/);
});

test("a package of 4 MB fails the release", async () => {
  const out = makeFolder({ "binaries/darwin-x64.node": randomBytes(4_000_000) });
  await assertRefuses(`--pack-only --out "${out}" darwin-x64`, /over the limit of 4 MB: doku\.js-darwin-x64\n/);
});
