// Checks the types of the API's arguments. Rust checks their values.
"use strict";
const native = require("./native.js");

/** @typedef {"render" | "viewer" | "file"} Call */
/** @type {Partial<Record<Call, Record<string, string>>>} */
const knownTypes = {};

/**
 * The addon's table of options. A header is JavaScript's own, as any value can be one.
 * @param {Call} call
 * @returns {Record<string, string>}
 */
const optionTypes = (call) =>
  (knownTypes[call] ??= { ...Object.fromEntries(native.optionTypes(call)), ...(call === "file" && { header: "any" }) });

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
 * @param {Call} call
 * @returns {Record<string, unknown>} the options that are set
 */
function checkOptions(options, call) {
  if (options == null) return {};
  if (typeof options !== "object") throw new TypeError(`options must be an object, not ${typeName(options)}`);
  const types = optionTypes(call);
  const entries = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.flatMap(([name, value]) => {
      if (!Object.hasOwn(types, name)) {
        throw new TypeError(`unknown option ${name}; the options are ${Object.keys(types).join(", ")}`);
      }
      if (types[name] === "any") return [];
      if (name === "color" && typeof value === "boolean") return [[name, value ? "always" : "never"]];
      if (types[name] === "strings") return [[name, [value].flat().map((item) => checkString(`option ${name}`, item))]];
      if (typeof value !== types[name]) {
        throw new TypeError(`option ${name} must be a ${types[name]}, not ${typeName(value)}`);
      }
      return [[name, value]];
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

module.exports = { callNative, checkOptions, checkString, optionTypes };
