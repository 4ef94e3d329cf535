// The error classes of liquidts, and the helpers that Rust makes them with.
"use strict";

/** The name under which a template parsed from a string appears in messages. */
const UNNAMED = "<template>";

/** The base class of the engine's errors, with the place in the template where that is known. */
class LiquidError extends Error {
  /** @type {string | undefined} */ file;
  /** @type {number | undefined} */ line;
  /** @type {number | undefined} */ column;
  /** @type {string | undefined} */ input;

  get originalError() {
    return this.cause;
  }
}

// One class for each error name that liquidts exports.
class TokenizationError extends LiquidError {}
class ParseError extends LiquidError {}
class RenderError extends LiquidError {}
class RenderBreakError extends LiquidError {}
class AssertionError extends LiquidError {}

const errors = { TokenizationError, ParseError, RenderError, RenderBreakError, AssertionError };
for (const [name, { prototype }] of Object.entries(errors)) prototype.name = name;

/**
 * An error that already names its place passes through the tags around it unchanged.
 * @param {unknown} error
 */
function hasPlace(error) {
  return error instanceof LiquidError && error.line !== undefined;
}

/**
 * @param {keyof errors | "TypeError"} className
 * @param {string} message
 * @param {[file: string, input: string, line: number, column: number] | undefined} place
 * @param {unknown[]} causes what a callback or getter threw, if one did
 */
function makeError(className, message, place, causes) {
  if (className === "TypeError") return new TypeError(message);
  if (causes.length > 0 && (!place || hasPlace(causes[0]))) return causes[0];
  const error = new errors[className](message, causes.length > 0 ? { cause: causes[0] } : undefined);
  if (!place) return error;
  const [file, input, line, column] = place;
  // The whole source would drown the message when the error is logged.
  Object.defineProperty(error, "input", { value: input, enumerable: false });
  return Object.assign(error, { file: file === UNNAMED ? undefined : file, line, column });
}

/** @param {any} thrown */
function describe(thrown) {
  try {
    return String(thrown?.message ?? thrown);
  } catch {
    return "a value that cannot be printed was thrown";
  }
}

module.exports = { UNNAMED, errors, hasPlace, makeError, describe };
