// Rewrites the man page and the shell completions from the command's definition, and the catalogue of languages from
// the grammars.
"use strict";
const { spawnSync } = require("node:child_process");

const env = { ...process.env, DOKU_GENERATE: "1" };
const { status } = spawnSync("cargo", ["test", "--lib", "generated"], { env, stdio: "inherit" });
process.exit(status ?? 1);
