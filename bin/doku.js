#!/usr/bin/env node
"use strict";
try {
  process.exit(require("../lib/native.js").runCli(process.argv.slice(2)));
} catch (error) {
  console.error(`doku: ${/** @type {Error} */ (error).message}`);
  process.exit(1);
}
