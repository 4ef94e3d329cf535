// Builds the prebuilt binaries and packs everything that is published. See docs/releasing.md.
"use strict";
const path = require("node:path");
const { parseArgs } = require("node:util");
const { PLATFORMS } = require("../lib/platforms.js");
const { packArchive } = require("./release/archive.js");
const { buildBinary } = require("./release/binary.js");
const { packAll } = require("./release/pack.js");
const { publishAll } = require("./release/publish.js");
const { platformNamed } = require("./release/targets.js");

const USAGE = `usage: node scripts/release.js [PLATFORM...] [OPTION...] [-- CARGO_FLAG...]

  PLATFORM      ${PLATFORMS.map(({ name }) => name).join(" ")} (default: all)
  --out DIR     where binaries, tarballs and archives go (default: dist)
  --build-only  build PLATFORM.node and PLATFORM.executable in DIR/binaries, and stop
  --pack-only   pack the binaries that are already there
  --publish     then publish the packages that the registry does not have yet
  --no-rustup   do not run "rustup target add"`;

const MAX_PACKED_BYTES = 6_000_000;

/** @param {{ file: string, bytes: number }} packed */
function list({ file, bytes }) {
  console.log(`${(bytes / 1e6).toFixed(2)} MB  ${file}`);
}

/** @param {string[]} args */
function release(args) {
  const split = args.includes("--") ? args.indexOf("--") : args.length;
  const { values, positionals } = parseArgs({
    args: args.slice(0, split),
    allowPositionals: true,
    options: {
      out: { type: "string" },
      "build-only": { type: "boolean" },
      "pack-only": { type: "boolean" },
      publish: { type: "boolean" },
      "no-rustup": { type: "boolean" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return console.log(USAGE);
  if (values["build-only"] && values["pack-only"]) throw new Error("give --build-only or --pack-only, not both");
  if (values["build-only"] && values.publish) throw new Error("--build-only leaves nothing to publish");
  const platforms = positionals.length > 0 ? positionals.map(platformNamed) : PLATFORMS;
  const out = path.resolve(values.out ?? path.join(__dirname, "..", "dist"));
  const binaries = platforms.map((platform) => ({
    platform,
    file: path.join(out, "binaries", `${platform.name}.node`),
    executable: path.join(out, "binaries", `${platform.name}.executable`),
  }));

  if (!values["pack-only"]) {
    const options = { cargoFlags: args.slice(split + 1), useRustup: !values["no-rustup"] };
    for (const binary of binaries) buildBinary(binary, options);
  }
  if (values["build-only"]) return;

  const tarballs = packAll(binaries, out);
  tarballs.forEach(list);
  const tooLarge = tarballs.filter(({ bytes }) => bytes >= MAX_PACKED_BYTES).map(({ name }) => name);
  if (tooLarge.length > 0) throw new Error(`over the limit of ${MAX_PACKED_BYTES / 1e6} MB: ${tooLarge.join(", ")}`);
  for (const { platform, executable } of binaries) list(packArchive(platform, executable, out));
  if (values.publish) publishAll(tarballs);
}

try {
  release(process.argv.slice(2));
} catch (error) {
  console.error(`release: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
