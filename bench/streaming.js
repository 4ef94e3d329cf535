// Markdown printed to a terminal as it arrives: the delay of a token, and its cost in a long block.
"use strict";
const path = require("node:path");
const { DOKU } = require("../scripts/terminal.js");
const { figure, inTerminal, percentile, printTable, seen } = require("./measure.js");

/** @type {Record<string, [string, string]>} each block's start, and its lines with @ for a number */
const BLOCKS = {
  "code block": ["```js\n", "const value@ = compute(@, 'text');\n"],
  list: ["", "1. item @ has **some** words in it\n"],
  table: ["| number | text |\n|-|-|\n", "| @ | some words in a cell |\n"],
  paragraph: ["", "word @ and `some` more of them, "],
};
const LINE_COUNTS = [100, 800];

/** @returns {Promise<number[]>} for each word, the milliseconds until the terminal has it */
function delays() {
  // The words are typed into the terminal, which neither echoes them nor waits for a whole line.
  const script = 'stty -echo -icanon; echo ready; cat | "$@" --format markdown --print';
  return inTerminal(["sh", "-c", script, "sh", ...DOKU], async (terminal) => {
    await seen(terminal, "", "ready");
    await seen(terminal, "first", "first");
    const samples = [];
    for (let number = 0; number < 200; number++) {
      const start = performance.now();
      samples.push((await seen(terminal, ` w${number}`, `w${number}`)) - start);
    }
    return samples;
  });
}

/**
 * @param {[string, string]} block
 * @param {number} lines
 * @returns {Promise<number>} the CPU microseconds that `append` takes for four characters
 */
function tokenCost([start, line], lines) {
  const program = `
    const Doku = require(${JSON.stringify(path.join(__dirname, ".."))});
    const line = (_, number) => ${JSON.stringify(line)}.replaceAll("@", number);
    const tokens = Array.from({ length: ${lines} }, line).join("").match(/.{1,4}/gs);
    const doku = new Doku("", undefined, true, { format: "markdown", print: true });
    doku.append(${JSON.stringify(start)} + line(0, 0));
    const before = process.cpuUsage();
    for (const token of tokens) doku.append(token);
    const { user, system } = process.cpuUsage(before);
    console.log("cost=" + (user + system) / tokens.length + ";");`;
  return inTerminal([process.execPath, "-e", program], async (terminal) => {
    await terminal.until(() => {
      terminal.output = terminal.output.slice(-200);
      return /cost=.*;/.test(terminal.output);
    });
    return Number(/cost=(.*);/.exec(terminal.output)?.[1]);
  });
}

module.exports = async function streaming() {
  const samples = await delays();
  printTable("From a token to the terminal, ms", [
    ["median", "95th percentile"],
    [0.5, 0.95].map((fraction) => figure(percentile(samples, fraction))),
  ]);
  const rows = [["block", ...LINE_COUNTS.map((count) => `${count} lines`)]];
  for (const [name, block] of Object.entries(BLOCKS)) {
    const row = [name];
    for (const count of LINE_COUNTS) row.push(figure(await tokenCost(block, count)));
    rows.push(row);
  }
  printTable("CPU time for each appended token, µs", rows);
};
