// What the engine asks about the data. It reads plain fields and array items by itself.
"use strict";
const { types } = require("node:util");

/** The order is that of `Kind` in src/node/liquid/object.rs. */
const Kind = { plain: 0, instance: 1, map: 2, set: 3, indexed: 4 };
const PROTOTYPE_NAMES = ["__proto__", "constructor", "prototype"];
/** The names that are only ever read by `readGuarded`. */
const GUARDED_NAMES = [...PROTOTYPE_NAMES, "size"];

/** @type {WeakMap<object, number>} */
const identities = new WeakMap();
let lastIdentity = 0;

/** @param {any} object */
function kindOf(object) {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === Object.prototype || prototype === null) return Kind.plain;
  if (types.isMap(object)) return Kind.map;
  if (types.isSet(object)) return Kind.set;
  if (Array.isArray(object) || types.isTypedArray(object)) return Kind.indexed;
  // A plain object from another realm has that realm's Object.prototype.
  const isRoot = Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf");
  return isRoot ? Kind.plain : Kind.instance;
}

/**
 * A field that a plain read must not answer: a map's entry, a method, or a way to the prototype chain.
 * @param {any} object
 * @param {string} name
 */
function readGuarded(object, name) {
  if (types.isMap(object)) return object.has(name) || String(+name) !== name ? object.get(name) : object.get(+name);
  const isOwn = Object.prototype.propertyIsEnumerable.call(object, name);
  if (PROTOTYPE_NAMES.includes(name)) return isOwn && typeof object[name] !== "function" ? object[name] : undefined;
  const value = object[name];
  return typeof value === "function" && !isOwn ? undefined : value;
}

/** @param {any} object */
function keysOf(object) {
  if (typeof object === "function") return [];
  return types.isMap(object) ? Array.from(object.keys(), String) : Object.keys(object);
}

/** @param {any} object */
function countOf(object) {
  const kind = kindOf(object);
  if (kind === Kind.map || kind === Kind.set) return object.size;
  return kind === Kind.indexed ? object.length : keysOf(object).length;
}

/** @param {any} object */
function textOf(object) {
  if (typeof object === "function") return "";
  // The default toString, of whichever realm, says nothing about the object.
  const text = typeof object.toString === "function" ? String(object.toString()) : undefined;
  return text === Object.prototype.toString.call(object) ? undefined : text;
}

/** @param {object} object */
function identityOf(object) {
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return identities.get(object);
}

module.exports = {
  GUARDED_NAMES,
  Kind,
  kindOf,
  readGuarded,
  keysOf,
  countOf,
  textOf,
  identityOf,
  fromEntries: Object.fromEntries,
  /** @param {Set<unknown>} set */
  membersOf: (set) => [...set],
  /** @param {object} object */
  jsonOf: (object) => (types.isMap(object) || types.isSet(object) ? undefined : (JSON.stringify(object) ?? "null")),
  /** @param {number} unixSeconds */
  offsetSeconds: (unixSeconds) => Math.round(-60 * new Date(unixSeconds * 1000).getTimezoneOffset()),
};
