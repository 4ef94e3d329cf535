import rgb = require("doku.js/typo/rgb");
export = rgb;
