// Lets each npm script work by itself in a fresh clone.
"use strict";
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");

function installDevDependencies() {
  const { devDependencies } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
  const isInstalled = (/** @type {string} */ name) => fs.existsSync(path.join(root, "node_modules", name));
  if (!Object.keys(devDependencies).every(isInstalled)) {
    execSync("npm ci --ignore-scripts --include=dev", { cwd: root, stdio: "inherit" });
  }
}

if (require.main === module) installDevDependencies();
module.exports = { installDevDependencies };
