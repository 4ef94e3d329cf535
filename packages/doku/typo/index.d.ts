import typo = require("doku.js/typo");
export = typo;
