import termfx = require("doku.js/termfx");
export = termfx;
