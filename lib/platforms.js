// The platforms that have a prebuilt binary.
"use strict";

/**
 * @typedef {object} Platform
 * @property {string} name
 * @property {string} packageName the npm package that carries its binary
 * @property {string} os as `process.platform`
 * @property {string} cpu as `process.arch`
 * @property {"glibc" | "musl"} [libc]
 * @property {string} triple the Rust target
 */

/** @type {Platform[]} */
const PLATFORMS = /** @type {const} */ ([
  { name: "linux-x64-gnu", os: "linux", cpu: "x64", libc: "glibc", triple: "x86_64-unknown-linux-gnu" },
  { name: "linux-x64-musl", os: "linux", cpu: "x64", libc: "musl", triple: "x86_64-unknown-linux-musl" },
  { name: "linux-arm64-gnu", os: "linux", cpu: "arm64", libc: "glibc", triple: "aarch64-unknown-linux-gnu" },
  { name: "linux-arm64-musl", os: "linux", cpu: "arm64", libc: "musl", triple: "aarch64-unknown-linux-musl" },
  { name: "darwin-x64", os: "darwin", cpu: "x64", triple: "x86_64-apple-darwin" },
  { name: "darwin-arm64", os: "darwin", cpu: "arm64", triple: "aarch64-apple-darwin" },
  { name: "win32-x64", os: "win32", cpu: "x64", triple: "x86_64-pc-windows-msvc" },
]).map((platform) => ({ ...platform, packageName: `doku.js-${platform.name}` }));

/** Takes milliseconds on Linux: keep it off the path of a normal start. */
function hostPlatform() {
  const candidates = PLATFORMS.filter(({ os, cpu }) => os === process.platform && cpu === process.arch);
  if (candidates.length < 2) return candidates.at(0);
  const { header } = /** @type {any} */ (process).report.getReport();
  return candidates.find(({ libc }) => libc === (header.glibcVersionRuntime ? "glibc" : "musl"));
}

module.exports = { PLATFORMS, hostPlatform };
