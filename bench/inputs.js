// The benchmark's documents. They are generated once, from a fixed seed, and kept between runs.
"use strict";
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const FOLDER = path.join(os.tmpdir(), "doku-bench");
const SIZES = { "1 KB": 1e3, "100 MB": 1e8, "1 GB": 1e9 };
const FIRST = "FIRSTLINE";
const LAST = "needle-7f3a9c";
const BLOCK_CHARACTERS = 4e6;

const WORDS = "request served cache miss worker queue upstream timeout retry session opened closed user token".split(
  " ",
);
const FOREIGN = ["café", "Größe", "naïve", "日本語", "привет", "→"];
const COLORS = ["red", "green", "yellow", "blue", "magenta", "cyan"];

let seed = 1;
/** @param {number} bound */
const below = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
/** @param {string[] | string} list */
const pick = (list) => list[below(list.length)];
/** @type {(count: number, make: () => string, separator?: string) => string} */
const times = (count, make, separator = "") => Array.from({ length: count }, make).join(separator);
/** @param {number} count */
const words = (count) => times(count, () => pick(WORDS), " ");

/**
 * A line in five wraps in a frame of 120 cells, and one in ten has text that is not ASCII.
 * @param {(level: string) => string} paint
 */
function logLine(paint) {
  const time = new Date(1.7e12 + below(1e9)).toISOString();
  const message = words(below(5) === 0 ? 14 + below(20) : 2 + below(8));
  const foreign = below(10) === 0 ? `${pick(FOREIGN)} ` : "";
  return `${time} ${paint(pick(["INFO", "WARN", "DEBUG"]))} id=${below(1e6)} ${foreign}${message}\n`;
}

/** As chalk writes it: each style is closed by its own code, and nothing is ever reset. */
function chalkLine() {
  const [time, level, id, ...message] = logLine((name) => name).trimEnd().split(" ");
  return `\x1b[2m${time}\x1b[22m \x1b[3${1 + below(6)}m${level}\x1b[39m \x1b[1m${id}\x1b[22m ${message.join(" ")}\n`;
}

const windowsLine = () => logLine((level) => `\t${level}\t`).replace(/ ?\t ?/g, "\t").replace("\n", "\r\n");

function dokySection() {
  const styled = () =>
    `${words(3)} @{c.fg.${pick(COLORS)}, "${words(2)}", c.reset}@ ${words(2)} \`\`\`${words(1)}\`\`\` @{c.bright}@${words(2)}@{c.reset}@\n`;
  const row = () => `| ${words(1)} | ${words(2)} | ${below(1e5)} |\n`;
  return (
    `@{c.header}@ ${words(3)} @{c.reset}@\n${times(6, styled)}` +
    `@{begin-table}@\n| Name | Note | Count |\n|---|---|---|\n${times(5, row)}@{end-table}@\n` +
    `\`\`\`\n${times(4, () => `  ${words(2 + below(5))}\n`)}\`\`\`\n`
  );
}

function markdownSection() {
  const fence = pick(["js", "sh", "json"]);
  const code = {
    js: () => `const ${words(1)} = await open("${words(1)}", { retries: ${below(9)} });\n`,
    sh: () => `npm install ${words(1)} --save-dev # ${words(2)}\n`,
    json: () => `{ "${words(1)}": [${below(99)}, true] }\n`,
  }[fence];
  return (
    `## ${words(2)}\n\n${words(20)} **${words(2)}** [${words(1)}](https://example.com) \`${words(1)}\`.\n\n` +
    `\`\`\`${fence}\n${times(4, /** @type {() => string} */ (code))}\`\`\`\n\n${times(3, () => `- ${words(6)}\n`)}\n`
  );
}

let loggedAt = 0;

/** A request as pino logs it. One in fifty has failed, and has a stack. */
function pinoRecord() {
  const hasFailed = below(50) === 0;
  const stack = `Error: ${words(3)}\n    at route (/srv/routes.js:18:16)\n    at next (/srv/app.js:40:3)`;
  const record = {
    level: hasFailed ? 50 : 30,
    time: 1.7e12 + (loggedAt += below(40)),
    pid: 4127,
    hostname: "web-1",
    req: { id: below(1e6), method: "GET", url: `/${words(1)}/${below(1e4)}` },
    res: { statusCode: hasFailed ? 500 : 200 },
    responseTime: below(900),
    err: hasFailed ? { type: "Error", stack } : undefined,
    msg: words(2 + below(6)),
  };
  return `${JSON.stringify(record)}\n`;
}

/** A request as Fastify logs it, with an id and a time in fractions of a millisecond. */
const fastifyRecord = () =>
  pinoRecord()
    .replace('"req":', `"reqId":"req-${below(1e9).toString(36)}","req":`)
    .replace(/"responseTime":\d+/, `"responseTime":${below(1e9) / 1234567}`);

/** A record of Python's logging. One in fifty has failed, and has a traceback. */
function pythonRecord() {
  const time = new Date(1.7e12 + (loggedAt += below(40))).toISOString().replace(/T(.*)\.(.*)Z/, " $1,$2");
  const message = `${words(2 + below(8))} id=${below(1e6)}\n`;
  if (below(50) > 0) return `${time} - api - ${pick(["INFO", "INFO", "DEBUG", "WARNING"])} - ${message}`;
  const frames = times(3, () => `  File "/srv/${words(1)}.py", line ${below(400)}, in run\n    ${words(1)}()\n`);
  return `${time} - api - ERROR - ${message}Traceback (most recent call last):\n${frames}ValueError: ${words(3)}\n`;
}

/**
 * A record as Python writes it, with every letter outside ASCII as an escape.
 * @param {string} message
 */
const escapedRecord = (message) =>
  `${JSON.stringify({ level: "INFO", time: 1.7e12 + (loggedAt += below(40)), message })}\n`.replace(
    /[^\n -~]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

function jsonItem() {
  const [tags, owner] = [[words(1), words(1)], { id: below(1e3), note: words(6) }];
  return `${JSON.stringify({ id: below(1e6), name: words(2), price: below(1e5) / 100, tags, owner })},`;
}

function csvRow() {
  const time = new Date(1.7e12 + below(1e9)).toISOString();
  return `${below(1e6)},${time},${words(2)},${below(1e5) / 100},"${words(2)}, ${words(3)}"\n`;
}

/**
 * `ends` are the first and the last text of a kind for which plain lines will not do.
 * @type {Record<string, { extension: string, piece: () => string, ends?: string[] }>}
 */
const KINDS = {
  "log as .doky": { extension: "doky", piece: () => logLine((level) => level) },
  "log as .log": { extension: "log", piece: () => logLine((level) => level) },
  "ANSI log": { extension: "log", piece: () => logLine((level) => `\x1b[1;3${1 + below(6)}m${level}\x1b[0m`) },
  "chalk log": { extension: "log", piece: chalkLine },
  "CRLF log": { extension: "log", piece: windowsLine },
  "dense doky": { extension: "doky", piece: dokySection },
  "CJK prose": {
    extension: "txt",
    piece: () => `${times(40 + below(200), () => pick("潮が満ちて舟は静かに浮かび上がった、港の灯。"))}\n`,
  },
  "one line": { extension: "txt", piece: () => `${words(10)} ` },
  README: { extension: "md", piece: markdownSection },
  pino: {
    extension: "jsonl",
    piece: pinoRecord,
    ends: [FIRST, `${LAST} found`].map((msg) => `${JSON.stringify({ level: 30, msg })}\n`),
  },
  "pino with floats": {
    extension: "jsonl",
    piece: fastifyRecord,
    ends: [FIRST, LAST].map((reqId) => `${JSON.stringify({ level: 30, reqId, msg: "found" })}\n`),
  },
  "Python log": { extension: "log", piece: pythonRecord },
  "JSON log with escapes": {
    extension: "jsonl",
    piece: () => escapedRecord(`${words(4)} ${pick(["запрос принят", "игра окончена", "déjà vu"])} ${words(3)}`),
    ends: [FIRST, `${LAST} игла found`].map(escapedRecord),
  },
  "minified JSON": { extension: "json", piece: jsonItem, ends: [`{"${FIRST}":[`, `"${LAST} found"]}`] },
  CSV: { extension: "csv", piece: csvRow, ends: [`${FIRST},time,name,amount,note\n`, `1,,${LAST} found,,\n`] },
};

/**
 * The path of a document of about `bytes` bytes that starts with FIRST and ends with LAST.
 * @param {string} kind
 * @param {number} bytes
 */
function input(kind, bytes) {
  const { extension, piece, ends } = KINDS[kind];
  const file = path.join(FOLDER, `${kind.replace(/\W+/g, "-")}-${bytes}.${extension}`);
  if (fs.existsSync(file)) return file;
  fs.mkdirSync(FOLDER, { recursive: true });
  if (kind === "log as .log") {
    fs.linkSync(input("log as .doky", bytes), file);
    return file;
  }
  [seed, loggedAt] = [1, 0];
  let text = "";
  while (text.length < Math.min(bytes / 3, BLOCK_CHARACTERS)) text += piece();
  const block = Buffer.from(text);
  const out = fs.openSync(`${file}.part`, "w");
  fs.writeSync(out, ends?.[0] ?? (kind === "one line" ? `${FIRST} ` : `${FIRST}\n\n`));
  for (let count = Math.max(1, Math.round(bytes / block.length)); count > 0; count--) fs.writeSync(out, block);
  fs.writeSync(out, ends?.[1] ?? `${LAST} found zqx 7\n`);
  fs.fsyncSync(out);
  fs.closeSync(out);
  fs.renameSync(`${file}.part`, file);
  return file;
}

module.exports = { FIRST, FOLDER, LAST, SIZES, input, logLine, pinoRecord };
