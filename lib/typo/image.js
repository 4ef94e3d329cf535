// A drop-in for the typo-image package: a PNG drawn with coloured spaces.
"use strict";
const path = require("node:path");
const { engine, terminalColumns, toText } = require("./engine.js");

/** @type {import("./index").Helper} */
function image(value, done) {
  const file = path.resolve(toText(value).trim());
  const options = Object.entries(typeof this.data === "object" ? this.data : {})
    .filter(([, option]) => option != null)
    .map(([name, option]) => [name, Number(option)]);
  let picture;
  try {
    picture = engine.image(file, Object.fromEntries(options), terminalColumns());
  } catch (error) {
    return done(error);
  }
  // A string, not an Error, as in the original.
  if (picture === null) done(`Image "${file}" not found`);
  else done(null, picture);
}

exports.helpers = { "~image": image };
