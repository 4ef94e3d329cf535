// A drop-in for the typo-rgb package: any colour as the nearest of 256.
"use strict";
const { engine, IN_BLOCK, toText } = require("./engine.js");

/** @typedef {import("./rgb").Color} Color */

/**
 * @param {boolean} background
 * @returns {import("./index").Helper}
 */
function helper(background) {
  return function (value) {
    if (typeof this.data !== "string") return value;
    return engine.rgb(toText(value), this.data, background, IN_BLOCK in this) ?? value;
  };
}

/**
 * @param {Color} color
 * @returns {[number, number, number]}
 */
function channels({ R, G, B }) {
  if (![R, G, B].every((channel) => channel >= 0 && channel <= 255)) {
    throw new RangeError(`R, G and B must be from 0 to 255, not ${R}, ${G} and ${B}`);
  }
  return [Math.round(R), Math.round(G), Math.round(B)];
}

/** @type {(channels: number[]) => Color} */
const fromChannels = ([R, G, B]) => ({ R, G, B });

/** @param {Color} color */
const toHex = (color) => Buffer.from(channels(color)).toString("hex");

/** @param {Color} color */
const paletteIndex = (color) => String(engine.nearest(...channels(color))).padStart(2, "0");

/** @type {Color[] | undefined} */
let palette;
/** @type {Record<string, string> | undefined} */
let indexByHex;

exports.helpers = { rgb: helper(false), "bg.rgb": helper(true) };

exports.util = {
  /** @type {(text: unknown, color: Color) => string | null} */
  foreground: (text, color) => engine.rgb(toText(text), toHex(color), false, false),
  /** @type {(text: unknown, color: Color) => string | null} */
  background: (text, color) => engine.rgb(toText(text), toHex(color), true, false),
  color: paletteIndex,
  to_rgb: toHex,

  /** @param {string} hex */
  to_object(hex) {
    const parsed = engine.parseHex(hex);
    if (!parsed) throw new RangeError(`A colour has 3 or 6 hex digits, unlike "${hex}"`);
    return fromChannels(parsed);
  },

  // Few callers want the tables, so they are made on first use.
  get RGB_RANGE() {
    return (palette ??= engine.palette().map(fromChannels));
  },
  get COLOR_TABLE() {
    return (indexByHex ??= Object.fromEntries(this.RGB_RANGE.map((color) => [toHex(color), paletteIndex(color)])));
  },
};
