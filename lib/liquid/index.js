// The API of liquidts over the whole Liquid language. See docs/liquid.md.
"use strict";
const { Engine } = require("./engine.js");
const { errors } = require("./errors.js");
const { FileSystem } = require("./file-system.js");
const { resolveOptions } = require("./options.js");
const { Scope } = require("./scope.js");

/** @param {import("./index.js").Options} [options] */
function Liquid(options) {
  return new Engine(options);
}

/** @param {unknown} value */
const isFalsy = (value) => value === false || value == null;

const syntax = {
  evalValue: Scope.evalValue,
  /** @type {(text: string, scope: Scope) => any} */
  evalExp: (text, scope) => scope.evaluate(text),
  isFalsy,
  /** @param {unknown} value */
  isTruthy: (value) => !isFalsy(value),
};

// One assignment each, which is how Node finds the names for `import`.
module.exports = Liquid;
module.exports.default = Liquid;
module.exports.Engine = Engine;
module.exports.FileSystem = FileSystem;
module.exports.errors = errors;
module.exports.evalValue = syntax.evalValue;
module.exports.resolveOptions = resolveOptions;
module.exports.syntax = syntax;
