// Writes THIRD-PARTY-NOTICES.txt: the licences of all that is compiled into the binary.
"use strict";
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const zlib = require("node:zlib");
const { PLATFORMS } = require("../lib/platforms.js");

/** @typedef {{ work: string, text: string }} Notice */
/** @typedef {{ id: string, name: string, version: string, license: string, authors: string[], manifest_path: string }} Crate */

const root = path.join(__dirname, "..");
const NOTICES_FILE = path.join(root, "THIRD-PARTY-NOTICES.txt");
const LICENCE_FILE = /^(licen[cs]e|copying|copyright|notice)/i;

/**
 * Works that a crate carries under a licence of their own. Zstandard is also offered under the GPL;
 * of XZ Utils only liblzma is linked.
 * @type {Record<string, { work: string, file: string }>}
 */
const VENDORED = {
  onig_sys: { work: "Oniguruma", file: "oniguruma/COPYING" },
  "zstd-sys": { work: "Zstandard", file: "zstd/LICENSE" },
  "liblzma-sys": { work: "liblzma", file: "xz/COPYING.0BSD" },
  "regex-syntax": { work: "Unicode data", file: "src/unicode_tables/LICENSE-UNICODE" },
};

/** Crates that are not linked, but whose data the build script puts into the binary. */
const EMBEDDED = ["emojis"];

/** @param {string[]} parts */
const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");

/** @param {string} holders */
const mitLicence = (holders) => read(root, "LICENSE").replace(/^Copyright.*/m, () => `Copyright (c) ${holders}`);

/** @returns {Crate[]} those linked in on any platform: no build scripts, macros or test tools */
function linkedCrates() {
  const filters = PLATFORMS.flatMap(({ triple }) => ["--filter-platform", triple]);
  const args = ["metadata", "--format-version=1", "--locked", "--quiet", ...filters];
  /** @type {{ packages: any[], resolve: { root: string, nodes: any[] } }} */
  const { packages, resolve } = JSON.parse(
    execFileSync("cargo", args, { cwd: root, encoding: "utf8", maxBuffer: Infinity }),
  );
  const macros = new Set(packages.filter(({ targets }) => targets[0].kind.includes("proc-macro")).map(({ id }) => id));
  const linked = new Set([resolve.root]);
  for (const id of linked) {
    for (const { pkg, dep_kinds: kinds } of resolve.nodes.find((node) => node.id === id).deps) {
      if (!macros.has(pkg) && kinds.some((/** @type {any} */ { kind }) => kind === null)) linked.add(pkg);
    }
  }
  return packages.filter(({ id, name }) => (linked.has(id) || EMBEDDED.includes(name)) && id !== resolve.root);
}

/**
 * @param {Crate} crate
 * @returns {Notice[]}
 */
function crateNotices({ name, version, license, authors, manifest_path: manifest }) {
  const folder = path.dirname(manifest);
  const work = `${name} ${version} (${license})`;
  let files = fs.readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  // Where a crate offers the choice, we take MIT.
  if (files.some((file) => /mit/i.test(file)) && !/AND Apache/.test(license)) {
    files = files.filter((file) => !/apache/i.test(file));
  }
  const notices = files.sort().map((file) => ({ work, text: read(folder, file) }));
  if (notices.length === 0) {
    if (!/\bMIT\b/.test(license)) throw new Error(`${work} has no licence file: add its text to scripts/notices.js`);
    notices.push({ work, text: mitLicence(authors.join(", ") || `the ${name} authors`) });
  }
  if (name in VENDORED) {
    notices.push({ work: `${VENDORED[name].work}, in ${name}`, text: read(folder, VENDORED[name].file) });
  }
  if (name === "two-face") notices.push(...twoFaceNotices(folder));
  return notices;
}

/**
 * two-face has its acknowledgements as compressed bincode: a list for grammars and one for themes,
 * each entry a licence kind, a text and a path.
 * @param {string} folder
 * @returns {Notice[]}
 */
function twoFaceNotices(folder) {
  const data = zlib.inflateSync(fs.readFileSync(path.join(folder, "generated", "acknowledgements_full.bin")));
  let offset = 0;
  /** @param {number} length */
  const take = (length) => data.subarray(offset, (offset += length));
  const takeLength = () => Number(take(8).readBigUInt64LE());
  const takeEntry = () => {
    take(4);
    const text = take(takeLength()).toString();
    return { work: `${path.posix.dirname(take(takeLength()).toString())}, in two-face, from the bat project`, text };
  };
  const takeList = () => Array.from({ length: takeLength() }, takeEntry);
  const notices = [...takeList(), ...takeList()];
  if (offset !== data.length) throw new Error("two-face changed the layout of its acknowledgements");
  return notices;
}

/** @returns {string} the file's text, with each licence text once, under all the works it covers */
function renderNotices() {
  const notices = [
    { work: "The Rust standard library (MIT OR Apache-2.0)", text: mitLicence("The Rust Project Developers") },
    { work: "FIGlet fonts, in figlet-rs", text: read(root, "lib", "typo", "FONTS-LICENSE") },
    ...linkedCrates().flatMap(crateNotices),
  ];
  /** @type {Map<string, { works: Set<string>, text: string }>} */
  const groups = new Map();
  for (const { work, text } of notices) {
    const words = text.trim().split(/\s+/).join(" ");
    const group = groups.get(words) ?? { works: new Set(), text: text.replace(/[ \t\r]+$/gm, "").replace(/^\n+/, "") };
    group.works.add(work);
    groups.set(words, group);
  }
  const sections = [...groups.values()].map(({ works, text }) =>
    ["=".repeat(80), ...works, "-".repeat(80), text.trimEnd()].join("\n"),
  );
  const title = 'The doku.js binary contains the works below. This file is made by "npm run notices".';
  return `${[title, ...sections].join("\n\n")}\n`;
}

if (require.main === module) fs.writeFileSync(NOTICES_FILE, renderNotices());
module.exports = { NOTICES_FILE, renderNotices };
