// Reads one field of many rows for a list filter. See src/node/liquid/rows.rs.
"use strict";
const { types } = require("node:util");
const { GUARDED_NAMES, Kind, kindOf, readGuarded } = require("./data.js");

const Query = { values: 0, matching: 1, others: 2, first: 3 };
/** A date much further from 1970 than this many milliseconds is nil to the engine, as an invalid one is. */
const SURE_TIME = 6e15;

/**
 * Whether the engine reads its fields as properties.
 * @param {object} row
 */
function isRecord(row) {
  const kind = kindOf(row);
  return (kind === Kind.plain || kind === Kind.instance) && !types.isDate(row);
}

/**
 * @param {unknown} value
 * @param {unknown} wanted a primitive, or `undefined` for whatever is truthy in Liquid
 * @returns {boolean | undefined} `undefined` where only the engine can tell
 */
function matches(value, wanted) {
  if (wanted !== undefined) return typeof value === "bigint" ? undefined : value === wanted;
  if (typeof value === "object" && types.isDate(value)) {
    return Math.abs(Date.prototype.getTime.call(value)) < SURE_TIME || undefined;
  }
  return value !== undefined && value !== null && value !== false && typeof value !== "symbol";
}

/**
 * @param {any[]} rows
 * @param {number} start
 * @param {number} end
 * @param {string} field
 * @param {number} query
 * @param {unknown} wanted
 * @param {unknown[]} made gains what the query asks for, unless that is the first match
 * @returns {number | undefined} the length of `made`, or the index of the first match, which is `end` if there is
 *   none; `undefined` if the engine must read the rows itself
 */
function scanRows(rows, start, end, field, query, wanted, made) {
  const isGuarded = GUARDED_NAMES.includes(field);
  let recordPrototype;
  for (let index = start; index < end; index++) {
    const row = rows[index];
    if (typeof row !== "object" || row === null || Array.isArray(row)) return undefined;
    const prototype = Object.getPrototypeOf(row);
    if (prototype !== recordPrototype && !isRecord(row)) return undefined;
    recordPrototype = prototype;
    let value = isGuarded ? undefined : row[field];
    if (isGuarded || typeof value === "function") value = readGuarded(row, field);
    if (query === Query.values) {
      made.push(value);
      continue;
    }
    const isMatch = matches(value, wanted);
    if (isMatch === undefined) return undefined;
    if (isMatch === (query === Query.others)) continue;
    if (query === Query.first) return index;
    made.push(row);
  }
  return query === Query.first ? end : made.length;
}

module.exports = { scanRows };
