// A typo plugin that draws text in large letters.
"use strict";
const { engine, terminalColumns, toText } = require("./engine.js");

/** @type {import("./index").Helper} */
function ascii(value, done) {
  let letters;
  try {
    letters = engine.ascii(toText(value), toText(this.data), terminalColumns());
  } catch (error) {
    return done(error);
  }
  done(null, letters);
}

exports.helpers = { ascii };
