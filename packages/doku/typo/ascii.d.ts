import ascii = require("doku.js/typo/ascii");
export = ascii;
