// Packs the platform packages, doku.js and the thin doku package, each from a folder staged for it.
"use strict";
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

/** @typedef {{ platform: import("../../lib/platforms.js").Platform, file: string }} Binary */
/** @typedef {{ name: string, version: string, file: string, bytes: number }} Tarball */
/** @typedef {{ manifest: Record<string, any>, copies: Record<string, string>, readme?: string }} Package */

const NOTICES = "THIRD-PARTY-NOTICES.txt";
const root = path.join(__dirname, "..", "..");
const thinRoot = path.join(root, "packages", "doku");
const main = require(path.join(root, "package.json"));
const thin = require(path.join(thinRoot, "package.json"));

/** @param {string[]} names */
function fromRoot(names) {
  return Object.fromEntries(names.map((name) => [name, path.join(root, name)]));
}

function checkVersions() {
  const versions = {
    "Cargo.toml": /^version = "(.*)"/m.exec(fs.readFileSync(path.join(root, "Cargo.toml"), "utf8"))?.[1],
    "packages/doku/package.json": thin.version,
    "the doku.js dependency in packages/doku/package.json": thin.dependencies["doku.js"],
  };
  for (const [place, version] of Object.entries(versions)) {
    if (version !== main.version) throw new Error(`set ${place} to version ${main.version}: it has ${version}`);
  }
}

/**
 * @param {Binary} binary
 * @returns {Package}
 */
function platformPackage({ platform, file }) {
  if (!fs.existsSync(file)) throw new Error(`${file} is missing: build ${platform.name} first`);
  const description = `The ${platform.name} binary of doku.js`;
  return {
    manifest: {
      name: platform.packageName,
      version: main.version,
      description,
      license: main.license,
      repository: main.repository,
      engines: main.engines,
      os: [platform.os],
      cpu: [platform.cpu],
      libc: platform.libc && [platform.libc],
      main: "doku.node",
    },
    copies: { "doku.node": file, ...fromRoot(["LICENSE", NOTICES]) },
    readme: `# ${platform.packageName}\n\n${description}. Install \`doku.js\`, which picks the right one.\n`,
  };
}

/**
 * The optional dependencies exist only here: in the repository, unpublished ones would break `npm ci`.
 * @param {Binary[]} binaries
 * @returns {Package}
 */
function mainPackage(binaries) {
  /** @type {string[]} */
  const files = main.files.filter((/** @type {string} */ name) => !name.startsWith("native/") && name !== NOTICES);
  const optionalDependencies = Object.fromEntries(binaries.map(({ platform }) => [platform.packageName, main.version]));
  return {
    manifest: { ...main, files, optionalDependencies, scripts: undefined, devDependencies: undefined },
    copies: fromRoot([...files, "README.md", "LICENSE"]),
  };
}

/** @returns {Package} */
function thinPackage() {
  return {
    manifest: { ...thin, repository: main.repository },
    copies: { ".": thinRoot, ...fromRoot(["LICENSE", "man", "completions"]) },
  };
}

/**
 * @param {Package} contents
 * @param {string} out
 * @returns {Tarball}
 */
function pack({ manifest, copies, readme }, out) {
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), "doku-pack-"));
  try {
    for (const [name, source] of Object.entries(copies)) fs.cpSync(source, path.join(stage, name), { recursive: true });
    if (readme) fs.writeFileSync(path.join(stage, "README.md"), readme);
    fs.writeFileSync(path.join(stage, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    // Through the shell, because on Windows npm is a batch file.
    execSync("npm pack --loglevel=error", { cwd: stage, stdio: ["ignore", "ignore", "inherit"] });
    const name = `${manifest.name}-${manifest.version}.tgz`;
    const file = path.join(out, name);
    fs.copyFileSync(path.join(stage, name), file);
    return { name: manifest.name, version: manifest.version, file, bytes: fs.statSync(file).size };
  } finally {
    fs.rmSync(stage, { recursive: true, force: true });
  }
}

/**
 * @param {Binary[]} binaries
 * @param {string} out the folder for the tarballs
 * @returns {Tarball[]} in the order to publish them: each after those it depends on
 */
function packAll(binaries, out) {
  checkVersions();
  const packages = [...binaries.map(platformPackage), mainPackage(binaries), thinPackage()];
  fs.mkdirSync(out, { recursive: true });
  return packages.map((contents) => pack(contents, out));
}

module.exports = { packAll };
