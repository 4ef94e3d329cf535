// Publishes a release's packages. After a failure part of the way through, it can be run again.
"use strict";
const { execSync, spawnSync } = require("node:child_process");

/** @param {string} spec a name and a version */
function isPublished(spec) {
  // Through the shell, because on Windows npm is a batch file.
  const { status, stdout, stderr } = spawnSync(`npm view ${spec} version --json --prefer-online`, {
    shell: true,
    encoding: "utf8",
  });
  // Older versions of npm print nothing for a missing version of a known package.
  if (status === 0) return stdout.trim() !== "";
  if (/\bE404\b/.test(stdout + stderr)) return false;
  throw new Error(`cannot tell whether ${spec} is published:\n${stderr.trimEnd()}`);
}

/** @param {import("./pack.js").Tarball[]} tarballs each after those it depends on */
function publishAll(tarballs) {
  for (const { name, version, file } of tarballs) {
    // npm wants a tag for a prerelease. Given none, it also refuses to move `latest` back to an older version.
    const tag = version.includes("-") ? " --tag next" : "";
    if (isPublished(`${name}@${version}`)) console.log(`${name}@${version} is published already`);
    else execSync(`npm publish "${file}"${tag}`, { stdio: "inherit" });
  }
}

module.exports = { publishAll };
