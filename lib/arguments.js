// Checks the types of the API's arguments. Rust checks their values.
"use strict";

const RENDER = {
  format: "string",
  tabs: "number",
  wrap: "string",
  width: "number",
  color: "string",
  patterns: "boolean",
  lineNumbers: "boolean",
};
const VIEWER = {
  ...RENDER,
  frame: "boolean",
  keys: "string",
  follow: "boolean",
  print: "boolean",
  quitIfOneScreen: "boolean",
  line: "number",
  search: "string",
};
const FILE = { ...VIEWER, encoding: "string", watch: "boolean", centered: "boolean", header: "any" };
/** @type {Record<"render" | "viewer" | "file", Record<string, string>>} */
const OPTION_TYPES = { render: RENDER, viewer: VIEWER, file: FILE };

/** @param {unknown} value */
const typeName = (value) => (value === null ? "null" : typeof value);

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {string}
 */
function checkString(name, value) {
  if (typeof value !== "string") throw new TypeError(`${name} must be a string, not ${typeName(value)}`);
  return value;
}

/**
 * @param {unknown} options
 * @param {keyof typeof OPTION_TYPES} kind
 * @returns {Record<string, unknown>} the options that are set
 */
function checkOptions(options, kind) {
  if (options == null) return {};
  if (typeof options !== "object") throw new TypeError(`options must be an object, not ${typeName(options)}`);
  const types = OPTION_TYPES[kind];
  const entries = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([name, value]) => {
      if (!Object.hasOwn(types, name)) {
        throw new TypeError(`unknown option ${name}; the options are ${Object.keys(types).join(", ")}`);
      }
      if (name === "color" && typeof value === "boolean") return [name, value ? "always" : "never"];
      if (types[name] !== "any" && typeof value !== types[name]) {
        throw new TypeError(`option ${name} must be a ${types[name]}, not ${typeName(value)}`);
      }
      return [name, value];
    }),
  );
}

/**
 * The addon can throw only plain errors; its complaints about arguments become TypeErrors here.
 * @template T
 * @param {() => T} call
 * @returns {T}
 */
function callNative(call) {
  try {
    return call();
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
    throw code === "InvalidArg" ? new TypeError(message) : error;
  }
}

module.exports = { callNative, checkOptions, checkString };
