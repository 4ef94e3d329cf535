// Checks the types of the API's arguments. Rust checks their values.
"use strict";
const native = require("./native.js");

/** @typedef {"render" | "viewer" | "file"} Call */
/** @type {Partial<Record<Call, Record<string, string>>>} */
const knownTypes = {};

/** The options that JavaScript acts on, and the addon never sees. */
const VIEWER_TYPES = { signal: "AbortSignal", exitOnCtrlC: "boolean" };
/** @type {Record<Call, Record<string, string>>} */
const OWN_TYPES = { render: {}, viewer: VIEWER_TYPES, file: { ...VIEWER_TYPES, header: "any" } };

/**
 * The addon's table of options, and JavaScript's own.
 * @param {Call} call
 * @returns {Record<string, string>}
 */
const optionTypes = (call) => (knownTypes[call] ??= { ...Object.fromEntries(native.optionTypes(call)), ...OWN_TYPES[call] });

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
 * @param {unknown} source
 * @returns {(string | URL)[]} the paths of the logs to merge
 */
function checkLogs(source) {
  const paths = [source].flat();
  if (paths.length === 0) throw new TypeError("option merge needs at least one path");
  return paths.map((path) => (path instanceof URL ? path : checkString("the path of a log to merge", path)));
}

/**
 * @param {any} source
 * @returns {unknown}
 */
function checkStream(source) {
  if (typeof source?.[Symbol.asyncIterator] !== "function" && typeof source?.getReader !== "function") {
    const hint = Array.isArray(source) ? "; an array of paths needs the option merge" : "";
    throw new TypeError(`path must be a string, a URL, a stream or an async iterable, not ${typeName(source)}${hint}`);
  }
  if (source.locked === true) throw new TypeError("the stream is locked to another reader");
  if (source.isTTY) throw new TypeError("the stream is a terminal, and the viewer needs its keys");
  return source;
}

/**
 * @param {unknown} options
 * @param {Call} call
 * @returns {Record<string, unknown>} the addon's options that are set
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
      if (name === "signal") {
        // One from another realm or a polyfill is no instance of ours.
        if (typeof value?.aborted === "boolean" && typeof value.addEventListener === "function") return [];
        throw new TypeError(`option signal must be an AbortSignal, not ${typeName(value)}`);
      }
      if (name === "color" && typeof value === "boolean") return [[name, value ? "always" : "never"]];
      if (types[name] === "strings") return [[name, [value].flat().map((item) => checkString(`option ${name}`, item))]];
      if (typeof value !== types[name]) {
        throw new TypeError(`option ${name} must be a ${types[name]}, not ${typeName(value)}`);
      }
      return Object.hasOwn(OWN_TYPES[call], name) ? [] : [[name, value]];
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

module.exports = { callNative, checkLogs, checkOptions, checkStream, checkString, optionTypes, typeName };
