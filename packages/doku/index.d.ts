import Doku = require("doku.js");
export = Doku;
