// Builds one platform's release binaries: the addon and the executable.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const { compileTargets } = require("../build.js");
const { addTarget, requireZig } = require("./targets.js");

const GLIBC_FLOOR = "2.17";
/** Without it, Apple's compiler would build the C libraries for the newest macOS that it knows. */
const MACOS_FLOOR = "13.0";
/** zig has musl's start files, and a toolchain that builds its own standard library has none. */
const STATIC_FLAGS = "-C target-feature=+crt-static -C link-self-contained=no";
const root = path.join(__dirname, "..", "..");

/**
 * For MinGW targets napi's build script insists on a libnode to link with. The addon looks up
 * Node's functions as it loads, so an empty one serves.
 * @returns {string} its folder
 */
function makeEmptyLibnode() {
  const folder = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "libnode");
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, "libnode.dll"), "");
  fs.writeFileSync(path.join(folder, "libnode.a"), "!<arch>\n");
  return folder;
}

/**
 * macOS and Windows build their own binaries with the system's linker. All else goes through zig,
 * which on Linux too is what sets the glibc floor.
 * @param {{ platform: import("../../lib/platforms.js").Platform, file: string, executable: string }} binary where they go
 * @param {{ cargoFlags: string[], useRustup: boolean }} options
 */
function buildBinary({ platform, file, executable }, { cargoFlags, useRustup }) {
  const usesZig = platform.os === "linux" || platform.os !== process.platform;
  const usesMingw = usesZig && platform.os === "win32";
  const triple = usesMingw ? platform.triple.replace("msvc", "gnullvm") : platform.triple;
  const target = platform.libc === "glibc" ? `${triple}.${GLIBC_FLOOR}` : triple;

  console.error(`release: building ${platform.name} (${target})`);
  if (usesZig) requireZig();
  if (useRustup) addTarget(triple);
  /** @type {(targets: string[], env?: NodeJS.ProcessEnv) => string[]} */
  const make = (targets, env) =>
    compileTargets([...targets, "--release", "--target", target, ...cargoFlags], {
      subcommand: usesZig ? "zigbuild" : "build",
      env: { ...env, MACOSX_DEPLOYMENT_TARGET: MACOS_FLOOR, ...(usesMingw && { LIBNODE_PATH: makeEmptyLibnode() }) },
    });
  // With musl the executable is static, so it runs on any Linux. The addon cannot be.
  const [library, program] =
    platform.libc === "musl"
      ? [...make(["--lib"]), ...make(["--bins"], { RUSTFLAGS: STATIC_FLAGS })]
      : make(["--lib", "--bins"]);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.copyFileSync(library, file);
  fs.copyFileSync(program, executable);
}

module.exports = { buildBinary };
