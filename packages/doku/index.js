"use strict";
module.exports = require("doku.js");
