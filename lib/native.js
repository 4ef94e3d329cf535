"use strict";

module.exports = require(`../native/doku.${process.platform}-${process.arch}.node`);
