// The loader, copied into made-up installs with the real binary in them.
"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const { PLATFORMS, hostPlatform } = require("../lib/platforms.js");
const { BINARY, ROOT, makeFolder, writeFiles } = require("./support/install.js");

const host = hostPlatform();
const binary = fs.readFileSync(BINARY);
const LOCAL = `node_modules/doku.js/native/${path.basename(BINARY)}`;
const PREBUILT = `node_modules/${host.packageName}/doku.node`;
const PUBLISHED = {
  "node_modules/doku.js/package.json": JSON.stringify({ optionalDependencies: { [host.packageName]: "1.0.0" } }),
};

/** Loads the addon in a new process, and reports which binaries were opened and which scripts were read. */
function loadWith(files, { platform = process.platform, arch = process.arch, env } = {}) {
  const folder = makeFolder();
  fs.cpSync(path.join(ROOT, "lib"), path.join(folder, "node_modules/doku.js/lib"), { recursive: true });
  writeFiles(folder, { "node_modules/doku.js/package.json": "{}", ...files });
  const program = `
    const relative = (file) => path.relative(".", file).replaceAll(path.sep, "/");
    Object.defineProperties(process, { platform: { value: "${platform}" }, arch: { value: "${arch}" } });
    const report = { opened: [] };
    const { dlopen } = process;
    process.dlopen = (addon, file) => (report.opened.push(relative(file)), dlopen(addon, file));
    try {
      report.runCli = typeof require("./node_modules/doku.js/lib/native.js").runCli;
    } catch ({ message, code }) {
      Object.assign(report, { message, code });
    }
    report.scripts = Object.keys(require.cache).map(relative);
    console.log(JSON.stringify(report));`;
  const options = { cwd: folder, env: { ...process.env, ...env }, encoding: "utf8" };
  const { stdout, stderr } = spawnSync(process.execPath, ["-e", program], options);
  assert.equal(stderr, "");
  return JSON.parse(stdout);
}

/** What a start that goes straight to `file` reports. */
const directly = (file) => ({ runCli: "function", opened: [file], scripts: ["node_modules/doku.js/lib/native.js"] });

test("a local build wins over the platform package", () => {
  assert.deepEqual(loadWith({ [LOCAL]: binary, [PREBUILT]: binary }), directly(LOCAL));
});

test("the platform package is found beside doku.js, and first inside it", () => {
  assert.deepEqual(loadWith({ [PREBUILT]: binary }), directly(PREBUILT));
  const nested = `node_modules/doku.js/${PREBUILT}`;
  assert.deepEqual(loadWith({ [PREBUILT]: binary, [nested]: binary }), directly(nested));
});

test("a package for the other libc is passed over", { skip: !host.libc }, () => {
  const other = PLATFORMS.find(({ os, cpu, libc }) => os === host.os && cpu === host.cpu && libc !== host.libc);
  const report = loadWith({ [PREBUILT]: binary, [`node_modules/${other.packageName}/doku.node`]: "unloadable" });
  assert.equal(report.runCli, "function");
  assert.equal(report.opened.at(-1), PREBUILT);
});

test("a package that only a resolver hook can find is loaded", () => {
  const hook = `
    const Module = require("node:module");
    const resolve = Module._resolveFilename;
    Module._resolveFilename = (request, ...rest) =>
      resolve(request.replace("${host.packageName}", () => __dirname + "/store"), ...rest);`;
  const report = loadWith({ "store/doku.node": binary, "hook.js": hook }, { env: { NODE_OPTIONS: "-r ./hook.js" } });
  assert.equal(report.runCli, "function");
});

test("with optional packages omitted, the error names the package and the cure", () => {
  const { message, code } = loadWith(PUBLISHED);
  assert.equal(code, "ERR_DOKU_NO_BINARY");
  assert.ok(message.startsWith(`doku.js has no binary for ${host.name}.`), message);
  assert.ok(message.includes(host.packageName), message);
  assert.match(message, /npm install --include=optional/);
});

test("on an unsupported platform, the error lists the supported ones", () => {
  const { message } = loadWith(PUBLISHED, { platform: "freebsd", arch: "riscv64" });
  assert.match(message, /no binary for freebsd-riscv64/);
  assert.match(message, /from its git repository/);
  for (const { name } of PLATFORMS) assert.ok(message.includes(name), message);
});

test("a damaged binary is named", () => {
  const { message } = loadWith({ ...PUBLISHED, [PREBUILT]: "damaged" });
  assert.match(message, /^doku\.js cannot load its binary for .*\n {2}.*doku\.node/);
});

test("where addons are disabled, the error names the flag", () => {
  const { message } = loadWith({ ...PUBLISHED, [PREBUILT]: binary }, { env: { NODE_OPTIONS: "--no-addons" } });
  assert.match(message, /^doku\.js is not allowed to load its binary\.\n.*--allow-addons.*--no-addons/);
});

test("a git install whose build was skipped says so", () => {
  assert.match(loadWith({}).message, /again without --ignore-scripts/);
});

test("a checkout that was never built says how to build it", () => {
  assert.match(loadWith({ "node_modules/doku.js/Cargo.toml": "" }).message, /run "npm run build"/);
});
