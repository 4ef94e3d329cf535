// Replays a recorded answer of a chat model, and shows it as it arrives: node examples/chat.js
"use strict";
const { readFileSync } = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const Doku = require("..");

/** Stands in for a model's API, which gives a few characters at a time. */
async function* tokens() {
  const answer = readFileSync(path.join(__dirname, "answer.md"), "utf8");
  for (const token of answer.match(/.{1,4}/gsu) ?? []) {
    yield token;
    await sleep(15);
  }
}

async function main() {
  console.log("> When can the Tern leave?\n");
  await Doku.open(tokens(), { format: "markdown", print: true }).closed;
  console.log("\n> Thanks!");
}

main();
