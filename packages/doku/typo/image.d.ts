import image = require("doku.js/typo/image");
export = image;
