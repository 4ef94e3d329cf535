// index.d.ts, as a strict TypeScript program meets it.
"use strict";
const assert = require("node:assert/strict");
const path = require("node:path");
const { test } = require("node:test");
const { optionTypes } = require("../lib/arguments.js");
const { ROOT, workspace } = require("./support");

/** Compiles only if the interface has exactly the options that the call takes. */
const sameNames = (call, type) => {
  const names = Object.keys(optionTypes(call)).map((name) => `${name}: 0`);
  return `export const ${call}Names: Record<keyof Doku.${type}, 0> = { ${names.join(", ")} };`;
};

const USES = `
${sameNames("render", "RenderOptions")}
${sameNames("viewer", "Options")}
${sameNames("file", "OpenOptions")}
const options: Doku.Options = { wrap: "char", format: "rust", color: false, line: 3 };
const viewer: Doku = new Doku("text", { toString: () => "h" }, 1, options);
viewer.subToEvent("doku-end", () => viewer.close());
export const closed: Promise<void> = Doku.open("a", { watch: true }).closed;
export const found: Doku.Diagnostic[] = Doku.check(Doku.render(Doku.escape("a"), { width: 9 }));
declare const readable: import("node:stream").Readable;
declare const web: import("node:stream/web").ReadableStream<Uint8Array>;
declare const tokens: AsyncGenerator<string>;
export async function embed(signal: AbortSignal): Promise<Doku.CloseResult> {
  for (const source of [readable, web, tokens]) Doku.open(source, { signal, exitOnCtrlC: false }).setHeader("h");
  viewer.bindKey("x", "next line", () => viewer.line++);
  const { reason, line, error } = await viewer.closed;
  if (reason === "error") throw new Error(error.message + line.toFixed());
  return await viewer.closed;
}
// @ts-expect-error
viewer.subToEvent("end", () => {});
// @ts-expect-error
Doku.render("a", { follow: true });
// @ts-expect-error
new Doku(1);
`;

test("the typings serve require and both imports", (t) => {
  const files = {
    "required.cts": `import Doku = require("doku.js");${USES}`,
    "default.mts": `import Doku from "doku.js";${USES}`,
    "named.mts": `import { Doku } from "doku.js";${USES}`,
  };
  const tsc = [process.execPath, require.resolve("typescript/bin/tsc"), "--noEmit", "--strict", "--module", "node16"];
  const types = ["--typeRoots", path.join(ROOT, "node_modules", "@types"), "--types", "node"];
  const { stdout, status } = workspace(t, files).pipe([...tsc, ...types, ...Object.keys(files)]);
  assert.deepEqual([stdout, status], ["", 0]);
});
