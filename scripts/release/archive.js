// Packs one platform's executable, for users who have no Node.
"use strict";
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const root = path.join(__dirname, "..", "..");
const { version } = require(path.join(root, "package.json"));
const COMPANIONS = ["man", "completions", "README.md", "LICENSE", "THIRD-PARTY-NOTICES.txt"];

/**
 * @param {import("../../lib/platforms.js").Platform} platform
 * @param {string} executable
 * @param {string} out the folder for the archive
 * @returns {{ file: string, bytes: number }}
 */
function packArchive(platform, executable, out) {
  if (!fs.existsSync(executable)) throw new Error(`${executable} is missing: build ${platform.name} first`);
  const name = `doku-${version}-${platform.name}`;
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), "doku-archive-"));
  try {
    for (const each of COMPANIONS) fs.cpSync(path.join(root, each), path.join(stage, name, each), { recursive: true });
    const command = path.join(stage, name, platform.os === "win32" ? "doku.exe" : "doku");
    fs.copyFileSync(executable, command);
    // A workflow's artifacts lose their modes.
    fs.chmodSync(command, 0o755);
    // Relative names, because GNU tar takes a drive letter for a host. macOS would add its "._" files.
    const env = { ...process.env, COPYFILE_DISABLE: "1" };
    execFileSync("tar", ["-czf", "archive", name], { cwd: stage, env, stdio: ["ignore", "ignore", "inherit"] });
    const file = path.join(out, `${name}.tar.gz`);
    fs.copyFileSync(path.join(stage, "archive"), file);
    return { file, bytes: fs.statSync(file).size };
  } finally {
    fs.rmSync(stage, { recursive: true, force: true });
  }
}

module.exports = { packArchive };
