#!/usr/bin/env node
"use strict";
process.exit(require("../lib/native.js").runCli(process.argv.slice(2)));
