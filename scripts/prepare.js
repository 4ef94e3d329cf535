// npm runs this before packing and when installing from git.
"use strict";
const { buildOrExit } = require("./build.js");

const { npm_config_global: isGlobal, npm_config_install_links: installLinks } = process.env;
// npm would link the command to a temporary clone, delete the clone, and report success.
if (isGlobal === "true" && installLinks !== "true" && process.cwd().includes("git-clone")) {
  console.error("doku: a global install from git needs --install-links: npm install -g --install-links <git URL>");
  process.exit(1);
}
buildOrExit([]);
