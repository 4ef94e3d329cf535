// Whether JavaScript's heap has room for what a render sends it. When the heap is full, Node ends the process.
"use strict";

/** The bytes that long-lived objects may take. V8 tells only the sum of that and the young generation's. */
function oldGenerationLimit() {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const flag = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const megabytes = Number(flag) || require("node:worker_threads").resourceLimits.maxOldGenerationSizeMb;
  const whole = require("node:v8").getHeapStatistics().heap_size_limit;
  // A flag that was set in the environment after the start is not in force, and falls far short of the sum.
  const isInForce = megabytes && whole - megabytes * 2 ** 20 < 256 * 2 ** 20;
  return isInForce ? Math.min(whole, megabytes * 2 ** 20) : whole * 0.95;
}

function usedBytes() {
  const spaces = require("node:v8").getHeapSpaceStatistics();
  return spaces.reduce((sum, space) => sum + (space.space_name === "new_space" ? 0 : space.space_used_size), 0);
}

/** V8 gives `gc` to the contexts that are made while its flag is on. */
function findCollector() {
  const [v8, vm] = [require("node:v8"), require("node:vm")];
  const exposed = vm.runInNewContext("globalThis.gc");
  if (exposed) return exposed;
  v8.setFlagsFromString("--expose-gc");
  const collect = vm.runInNewContext("globalThis.gc");
  v8.setFlagsFromString("--no-expose-gc");
  return collect;
}

/** @type {number | undefined} */
let limit;
/** @type {(() => void) | undefined} */
let collectGarbage;

/** @param {number} bytes */
function hasHeapRoom(bytes) {
  limit ??= oldGenerationLimit();
  if (usedBytes() + bytes <= limit) return true;
  // What is used includes garbage, which is no reason to refuse.
  (collectGarbage ??= findCollector())?.();
  return usedBytes() + bytes <= limit;
}

module.exports = { hasHeapRoom };
