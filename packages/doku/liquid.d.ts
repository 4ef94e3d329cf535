import liquid = require("doku.js/liquid");
export = liquid;
