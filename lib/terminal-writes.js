// Catches what the host writes to the terminal, by each of the ways that JavaScript has.
"use strict";
const fs = require("node:fs");
const { isatty } = require("node:tty");
const { Patches } = require("./patch.js");
const { terminalStream } = require("./standard-streams.js");

/** @typedef {(bytes: Uint8Array) => boolean} Take says whether it took the bytes, which are otherwise written */

const IS_NODE = !process.versions.bun && !process.versions.deno;
/** The paths that stand for a descriptor. */
const DEVICES = new Map([
  ["/dev/stdout", 1],
  ["/dev/stderr", 2],
]);

/** Those of stdout and stderr that go to the viewer's terminal. `2>/dev/pts/N` sends stderr to another. */
function terminalDescriptors() {
  if (!isatty(2)) return [1];
  const device = fs.fstatSync(2).rdev;
  try {
    return device === fs.fstatSync(1).rdev || device === fs.statSync("/dev/tty").rdev ? [1, 2] : [1];
  } catch {
    // There is no /dev/tty, or no permission to look at it. A held message is only late.
    return [1, 2];
  }
}

/**
 * @param {string | Uint8Array} chunk
 * @param {unknown} encoding
 */
const toBytes = (chunk, encoding) =>
  typeof chunk === "string" ? Buffer.from(chunk, Buffer.isEncoding(`${encoding}`) ? /** @type {any} */ (encoding) : "utf8") : chunk;

/** @param {ArrayBufferView} view */
const viewBytes = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/**
 * The stream's lowest methods are replaced, because libraries keep or replace `write` itself.
 * @param {Patches} patches
 * @param {NodeJS.WriteStream} stream
 * @param {Take} take
 */
function patchStream(patches, stream, take) {
  patches.replace(stream, "_write", (args, write) => (take(toBytes(args[0], args[1])) ? args[2]() : write(args)));
  patches.replace(stream, "_writev", (args, write) => {
    /** @type {{ chunk: string | Uint8Array, encoding: string }[]} */
    const chunks = args[0];
    return take(Buffer.concat(chunks.map(({ chunk, encoding }) => toBytes(chunk, encoding)))) ? args[1]() : write(args);
  });
  if (!process.versions.bun) return;
  // Bun's `write` calls neither, but goes to a sink that the stream keeps under a symbol.
  for (const symbol of Object.getOwnPropertySymbols(stream)) {
    const sink = Reflect.get(stream, symbol);
    if (sink?.[Symbol.toStringTag] !== "FileSink") continue;
    patches.replace(sink, "write", (args, write) => {
      const bytes = toBytes(args[0], "utf8");
      return take(bytes) ? bytes.length : write(args);
    });
  }
}

/**
 * Loggers such as pino write to the descriptor.
 * @param {Patches} patches
 * @param {number[]} descriptors
 * @param {Take} take
 */
function patchDescriptors(patches, descriptors, take) {
  /**
   * @param {any[]} args those of `fs.writeSync`
   * @returns {number | undefined} how many bytes were taken, if they were
   */
  const takeArguments = ([descriptor, data, second, third]) => {
    if (!descriptors.includes(descriptor)) return undefined;
    let bytes;
    if (typeof data === "string") {
      bytes = toBytes(data, typeof second === "string" ? second : third);
    } else if (ArrayBuffer.isView(data)) {
      const { offset, length } = second && typeof second === "object" ? second : { offset: second, length: third };
      bytes = viewBytes(data).subarray(offset ?? 0);
      bytes = bytes.subarray(0, length ?? bytes.length);
    }
    return bytes && take(bytes) ? bytes.length : undefined;
  };
  /** @param {any[]} args those of `fs.writevSync` */
  const takeViews = ([descriptor, views]) => {
    if (!descriptors.includes(descriptor) || !Array.isArray(views) || !views.every(ArrayBuffer.isView)) return undefined;
    return takeArguments([descriptor, Buffer.concat(views.map(viewBytes))]);
  };
  /** @param {any[]} args those of `fs.writeFileSync` */
  const takeFile = ([file, data, options]) =>
    takeArguments([DEVICES.get(file) ?? file, data, undefined, typeof data === "string" ? (options?.encoding ?? options) : undefined]);

  const takers = { write: takeArguments, writev: takeViews, writeFile: takeFile, appendFile: takeFile };
  for (const [name, takeCall] of Object.entries(takers)) {
    const isCounted = takeCall !== takeFile;
    patches.replace(fs, `${name}Sync`, (args, write) => {
      const written = takeCall(args);
      if (written === undefined) return write(args);
      return isCounted ? written : undefined;
    });
    patches.replace(fs, name, (args, write) => {
      const callback = args.at(-1);
      const written = typeof callback === "function" ? takeCall(args.slice(0, -1)) : undefined;
      if (written === undefined) return write(args);
      return process.nextTick(callback, null, ...(isCounted ? [written, args[1]] : []));
    });
  }
}

/** Makes `import { writeSync } from "node:fs"` follow `fs.writeSync`. Bun and Deno cannot. */
function syncNamedImports() {
  if (IS_NODE) require("node:module").syncBuiltinESMExports();
}

/**
 * The consoles of Bun and Deno do not write through `process.stdout`.
 * @param {Patches} patches
 */
function patchConsole(patches) {
  const { Console } = require("node:console");
  // Under Deno, finding out about colours from the environment would take a permission.
  const deno = Reflect.get(globalThis, "Deno");
  const colorMode = deno ? !deno.noColor : "auto";
  /** @type {any} */
  const throughStreams = new Console({ stdout: process.stdout, stderr: process.stderr, colorMode });
  const names = ["log", "info", "debug", "warn", "error", "trace", "dir", "table", "assert", "group", "groupEnd"];
  for (const name of names) {
    // One that the host has replaced, as Ink does, ends in a stream or is not meant for the terminal.
    if (isBuiltIn(/** @type {any} */ (console)[name])) patches.replace(console, name, (args) => throughStreams[name](...args));
  }
}

/** @param {unknown} method */
const isBuiltIn = (method) => !process.versions.bun || String(method).includes("[native code]");

/**
 * @param {Take} take
 * @returns {() => void} lets the writes through again
 */
function interceptTerminalWrites(take) {
  const patches = new Patches();
  const descriptors = terminalDescriptors();
  for (const descriptor of descriptors) {
    const stream = terminalStream(descriptor);
    if (stream) patchStream(patches, stream, take);
  }
  patchDescriptors(patches, descriptors, take);
  if (!IS_NODE) patchConsole(patches);
  syncNamedImports();
  return () => {
    patches.undo();
    syncNamedImports();
  };
}

module.exports = { interceptTerminalWrites };
