#!/usr/bin/env node
// npm links only the commands of the package it is asked to install, so this one needs its own.
"use strict";
const { join } = require("node:path");

require(join(require.resolve("doku.js/package.json"), "..", "bin", "doku.js"));
