// `npm run bench [PART...]`: runs every part of the benchmark, or the ones named.
"use strict";
const os = require("node:os");
const { FOLDER } = require("./inputs.js");

/** @type {Record<string, () => Promise<void>>} */
const PARTS = {
  ...require("./viewer.js"),
  "real-logs": require("./real-logs.js"),
  ...require("./data.js"),
  tables: require("./tables.js"),
  logs: require("./logs.js"),
  merge: require("./merge.js"),
  streaming: require("./streaming.js"),
  typo: require("./typo.js"),
  liquid: require("./liquid.js"),
};

async function main() {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
  const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown) throw new Error(`no part ${unknown}; the parts are ${Object.keys(PARTS).join(", ")}`);
  console.log(`${os.cpus().length} x ${os.cpus()[0].model}, ${os.type()}, Node ${process.version}`);
  console.log(`The inputs take about 26 GB in ${FOLDER}, and stay there for the next run.`);
  for (const name of names) await PARTS[name]();
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
