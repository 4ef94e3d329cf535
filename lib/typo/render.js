// Calls the helpers of one template, and reports its one outcome.
"use strict";
const { engine, IN_BLOCK, toText } = require("./engine.js");

/**
 * The template itself, or the inside of a block.
 * @typedef {object} Group
 * @property {string[]} texts
 * @property {number} awaited the texts still to come, plus one until the group's end is read
 * @property {Chain} [block] what receives the joined texts
 */

/**
 * The helpers of one tag or block that have not been called yet.
 * @typedef {object} Chain
 * @property {number} next where the next helper's name is in the plan
 * @property {number} end
 * @property {boolean} inBlock
 * @property {Group} group
 * @property {number} slot where the result goes in the group
 */

/** One render of a template whose plan has helpers to call. */
class Render {
  /** @type {string | undefined} */
  #text;
  /** @type {unknown} */
  #error;
  #reported = false;
  /** How many entries into this render are on the stack: a helper may finish another's tag. */
  #depth = 0;
  #plan;
  #helpers;
  #deliver;
  #callback;

  /**
   * @param {import("./engine.js").Plan} plan
   * @param {import("./engine.js").Helpers} helpers
   * @param {(text: string) => string} deliver receives the text before the callback does, and may change it
   * @param {((error: any, text?: string) => void) | undefined} callback
   */
  constructor(plan, helpers, deliver, callback) {
    this.#plan = plan;
    this.#helpers = helpers;
    this.#deliver = deliver;
    this.#callback = callback;
  }

  /** @returns {string | undefined} the text, if no helper failed or is still at work */
  start() {
    // After a throw the depth stays above zero, so the callback never hears of this render.
    this.#depth++;
    try {
      this.#startAll();
    } catch (error) {
      this.#fail(error);
      throw error;
    }
    this.#depth--;
    this.#report();
    return this.#text;
  }

  #startAll() {
    const plan = this.#plan;
    /** @type {Group} */
    let group = { texts: [], awaited: 1, block: undefined };
    for (let i = 0; i < plan.length && !this.#error;) {
      const entry = plan[i++];
      if (typeof entry === "string") {
        group.texts.push(entry);
      } else if (typeof entry === "number") {
        const chain = newChain(group, i + 1, i + 1 + 2 * entry, false);
        this.#advance(chain, plan[i]);
        i = chain.end;
      } else if (entry) {
        group = { texts: [], awaited: 1, block: newChain(group, 0, 0, true) };
      } else {
        const block = /** @type {Chain} */ (group.block);
        block.next = i;
        block.end = i += 2;
        this.#release(group);
        group = block.group;
      }
    }
    if (!this.#error) this.#release(group);
  }

  /**
   * Calls the chain's helpers until it ends or one must be waited for.
   * @param {Chain} chain
   * @param {unknown} value
   */
  #advance(chain, value) {
    while (chain.next < chain.end && !this.#error) {
      const name = this.#plan[chain.next++];
      const data = this.#plan[chain.next++];
      const helper = this.#helpers[name];
      if (!helper) {
        value = engine.style(name, toText(value), chain.inBlock) ?? this.#fail(unknownHelper(name));
        continue;
      }
      const context = data ? { data } : {};
      if (chain.inBlock) Object.defineProperty(context, IN_BLOCK, { value: true });
      if (helper.length <= 1) {
        value = helper.call(context, value);
        continue;
      }
      const answer = this.#callWithDone(chain, helper, context, value);
      if (!answer) return;
      value = answer.value;
    }
    if (this.#error) return;
    chain.group.texts[chain.slot] = toText(value);
    this.#release(chain.group);
  }

  /**
   * @param {Chain} chain
   * @param {Function} helper
   * @param {object} context
   * @param {unknown} input
   * @returns {{value: unknown} | undefined} the answer if it came at once; a later one resumes the chain
   */
  #callWithDone(chain, helper, context, input) {
    /** @type {{value: unknown} | undefined} */
    let answer;
    let hasReturned = false;
    /** @type {(error: unknown, value: unknown) => void} */
    const done = (error, value) => {
      if (answer) return;
      answer = { value };
      if (error) this.#fail(error);
      if (hasReturned) this.#resume(() => this.#advance(chain, value));
    };
    const returned = helper.call(context, input, done);
    hasReturned = true;
    if (typeof returned?.then === "function") {
      returned.then(undefined, (/** @type {unknown} */ error) => {
        // Too late for the callback, whose own throw this may be: leave it an unhandled rejection.
        if (answer && this.#reported && error !== this.#error) throw error;
        this.#resume(() => {
          throw error;
        });
      });
    }
    return answer;
  }

  /** @param {Group} group */
  #release(group) {
    if (--group.awaited > 0) return;
    const text = group.texts.join("");
    if (group.block) this.#advance(group.block, text);
    else this.#text = text;
  }

  /**
   * Goes on after the caller has returned, so a throw can reach it only through the callback.
   * @param {() => void} work
   */
  #resume(work) {
    this.#depth++;
    try {
      work();
    } catch (error) {
      const isFirst = !this.#error;
      this.#fail(error);
      if (isFirst && !this.#callback) throw error;
    } finally {
      this.#depth--;
    }
    this.#report();
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#error ||= error || new Error(`A helper failed with ${String(error)}`);
  }

  #report() {
    if (this.#depth > 0 || this.#reported || (!this.#error && this.#text === undefined)) return;
    this.#reported = true;
    const callback = this.#callback;
    if (this.#error) {
      callback?.(this.#error);
      return;
    }
    this.#text = this.#deliver(/** @type {string} */ (this.#text));
    callback?.(null, this.#text);
  }
}

/**
 * @param {Group} group
 * @param {number} next
 * @param {number} end
 * @param {boolean} inBlock
 * @returns {Chain}
 */
function newChain(group, next, end, inBlock) {
  group.awaited++;
  return { next, end, inBlock, group, slot: group.texts.push("") - 1 };
}

/**
 * The message is not enumerable, so that this still equals the original's `{code: 404}`.
 * @param {string} name
 */
function unknownHelper(name) {
  return Object.defineProperty({ code: 404 }, "message", { value: `unknown helper "${name}"` });
}

module.exports = { Render };
