// Runs doku in a pty and saves what the terminal shows as SVG.
// Usage: node scripts/screenshot.js OUT.svg [--light] [--size COLUMNSxROWS] [--keys KEYS] FILE
// With no arguments, it retakes all the pictures in docs/.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const { parseArgs } = require("node:util");
const { DOKU, Terminal } = require("./terminal.js");

const [CELL_WIDTH, CELL_HEIGHT, PADDING] = [9, 18, 12];
/** Nothing says that the last syntax colours have arrived, so the picture waits for silence. */
const QUIET_MS = 500;
const THEMES = {
  dark: "#15181e #d5d9e0 #000000 #ef6b73 #8ccf7e #e5c76b #67a3f0 #c98bf0 #5fc8d0 #d5d9e0 #7a8290",
  light: "#ffffff #20242a #000000 #c0282d #26803a #a06a00 #1c5fd0 #9030b8 #0a7f8c #d0d0d0 #707880",
};
/** @typedef {{ out: string, args: string[], size?: string, keys?: string, light?: boolean }} Picture */
/** @type {Picture[]} */
const PICTURES = [
  { out: "docs/screenshot.svg", args: ["examples/harbour.md"], size: "88x37" },
  { out: "docs/markdown.svg", args: ["examples/tour.md"], size: "88x35", light: true },
  { out: "docs/logs.svg", args: ["examples/harbour.jsonl"], size: "104x17" },
  { out: "docs/tables.svg", args: ["examples/berths.csv"], size: "104x8", keys: "j" },
  { out: "docs/json.svg", args: ["examples/boats.json"], size: "88x16", keys: "jjjjj\rj" },
];
/** Fonts leave gaps between block characters, so these are drawn: their top and height in cells. */
const BLOCKS = new Map([
  ["█", [0, 1]],
  ["▀", [0, 0.5]],
  ["▄", [0.5, 0.5]],
]);

/**
 * A colour of the 256 that is not among a theme's own 16.
 * @param {number} number
 */
function fixedColor(number) {
  const level = (/** @type {number} */ weight) => [0, 95, 135, 175, 215, 255][Math.floor((number - 16) / weight) % 6];
  const levels = number < 232 ? [36, 6, 1].map(level) : Array(3).fill(8 + 10 * (number - 232));
  return `#${Buffer.from(levels).toString("hex")}`;
}

/**
 * @param {Terminal} terminal
 * @param {string} theme background, foreground, then the palette
 */
function toSvg(terminal, theme) {
  const [paper, ink, ...palette] = theme.split(" ");
  /** @type {(number: number, isRgb: boolean, fallback: string) => string} */
  const color = (number, isRgb, fallback) => {
    if (isRgb) return `#${number.toString(16).padStart(6, "0")}`;
    return number >= 16 ? fixedColor(number) : (palette[number] ?? palette[number - 8] ?? fallback);
  };
  const { cols, rows } = terminal.emulator;
  const shapes = [];
  for (let row = 0; row < rows; row++) {
    /** @type {{ column: number, cells: number, text: string, fill: string, ground: string, look: string }[]} */
    const runs = [];
    for (let column = 0; column < cols; column++) {
      const cell = terminal.line(row).getCell(column);
      if (!cell?.getWidth()) continue;
      const colors = [color(cell.getFgColor(), cell.isFgRGB(), ink), color(cell.getBgColor(), cell.isBgRGB(), paper)];
      const [fill, ground] = cell.isInverse() ? colors.reverse() : colors;
      const look = [
        cell.isBold() && ' font-weight="bold"',
        cell.isItalic() && ' font-style="italic"',
        cell.isDim() && ' opacity=".55"',
        cell.isUnderline() && ' text-decoration="underline"',
        cell.isStrikethrough() && !cell.isUnderline() && ' text-decoration="line-through"',
      ]
        .filter(Boolean)
        .join("");
      const text = cell.getChars() || " ";
      const run = runs.at(-1);
      const isAlike = run && run.fill === fill && run.ground === ground && run.look === look;
      const isSameKind = run && (text === run.text[0] || /^[ -~]+$/.test(run.text + text));
      if (isAlike && isSameKind) Object.assign(run, { cells: run.cells + cell.getWidth(), text: run.text + text });
      else runs.push({ column, cells: cell.getWidth(), text, fill, ground, look });
    }
    for (const { column, cells, text, fill, ground, look } of runs) {
      const [x, y, width] = [PADDING + column * CELL_WIDTH, PADDING + row * CELL_HEIGHT, cells * CELL_WIDTH];
      /** @type {(paint: string, extent: number[]) => string} */
      const box = (paint, [top, height]) =>
        `<rect x="${x}" y="${y + top * CELL_HEIGHT}" width="${width}" height="${height * CELL_HEIGHT}" fill="${paint}"/>`;
      const block = BLOCKS.get(text[0]);
      const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      if (ground !== paper) shapes.push(box(ground, [0, 1]));
      if (block) shapes.push(box(fill, block));
      else if (text.trim())
        shapes.push(`<text x="${x}" y="${y + 14}" textLength="${width}" fill="${fill}"${look}>${escaped}</text>`);
    }
  }
  const size = `width="${cols * CELL_WIDTH + 2 * PADDING}" height="${rows * CELL_HEIGHT + 2 * PADDING}"`;
  const font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font} xml:space="preserve">`,
    `<rect ${size} rx="8" fill="${paper}"/>`,
    ...shapes,
    "</svg>\n",
  ].join("\n");
}

/** @param {Picture} picture */
async function take({ out, args, size = "88x30", keys = "", light }) {
  const theme = light ? THEMES.light : THEMES.dark;
  const [columns, rows] = size.split("x").map(Number);
  const terminal = new Terminal([...DOKU, ...args], { columns, rows, env: { COLORTERM: "truecolor", TZ: "UTC" } });
  // The emulator has no colours of its own, so it leaves the question about the background to us.
  terminal.emulator.parser.registerOscHandler(11, () => {
    terminal.pty.write(`\x1b]11;rgb:${theme.slice(1, 7).match(/../g)?.join("/")}\x07`);
    return true;
  });
  await terminal.until("↔");
  terminal.pty.write(keys);
  do await new Promise((resolve) => setTimeout(resolve, QUIET_MS));
  while (performance.now() - terminal.arrivedAt < QUIET_MS);
  fs.writeFileSync(out, toSvg(terminal, theme));
  terminal.close();
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { light: { type: "boolean" }, size: { type: "string" }, keys: { type: "string" } },
    allowPositionals: true,
  });
  const [out, ...args] = positionals;
  if (out) return take({ out, args, ...values });
  process.chdir(path.join(__dirname, ".."));
  for (const picture of PICTURES) await take(picture);
}

main();
