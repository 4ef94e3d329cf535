/// <reference types="node" />
import { Readable } from "node:stream";

declare namespace typo {
  interface Options {
    /** The instance is piped to this stream. */
    output?: NodeJS.WritableStream;
    /** Strips styles from the finished text. */
    clean?: boolean;
    /** `false` does what `clean` does. */
    colors?: boolean;
    /** What `log` appends: a newline by default. */
    EOS?: string;
  }

  /** `this` in a helper. `data` is what follows the colon in `{{name:data text}}`, after lookup. */
  interface HelperContext {
    data?: any;
  }

  /** With two parameters it answers through `done`; with fewer, by returning. */
  type Helper = (this: HelperContext, value: any, done: (error?: unknown, result?: unknown) => void) => unknown;

  interface Plugin {
    helpers?: Record<string, Helper>;
  }

  /** `error` is null, a helper's error, or `{code: 404}` for an unknown helper. */
  type Callback = (error: any, text?: string) => void;

  class Typo extends Readable {
    constructor(options?: Options);
    /** Returns the text, unless a helper failed or has not answered yet. */
    template(pattern: string, callback: Callback): string | undefined;
    template(pattern: string, values?: object | null, callback?: Callback): string | undefined;
    /** Renders, then puts the text and a line end on the stream. */
    log(pattern: string, callback: Callback): void;
    log(pattern: string, values?: object | null, callback?: Callback): void;
    /** Puts `String(value)` on the stream as it is. */
    write(value: unknown): void;
    /** Adds a helper to this instance, replacing any of that name. */
    register(name: string, helper: Helper): void;
    register(helpers: Record<string, Helper>): void;
    plugin(plugin: Plugin): void;
  }

  /** Adds a helper to all instances, unless the name is taken. */
  function register(name: string, helper: Helper): void;
  function register(helpers: Record<string, Helper>): void;
  function plugin(plugin: Plugin): void;
}

declare function typo(options?: typo.Options): typo.Typo;

export = typo;
