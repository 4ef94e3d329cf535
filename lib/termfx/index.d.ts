declare class Termfx {
  constructor(options?: Termfx.Options);
  /** For `<<$name>>`. Throws if the name is taken. */
  registerVariable(name: string, value: unknown): void;
  /** For `<<name(a, b)>>`. Throws if the name is taken. */
  registerFunction(name: string, fn: Termfx.TagFunction): void;
  /** Plays the template: text goes to `writer`, and each function is awaited in turn. */
  execute(input: string, writer: Termfx.Writer): Promise<void>;
}

declare namespace Termfx {
  type Delimiters = readonly [open: string, close: string];
  /** Called without `this`, and not awaited. */
  type Writer = (text: string) => unknown;
  /** Its result is awaited, then dropped. */
  type TagFunction = (...args: string[]) => unknown;

  interface Options {
    /** `<<` and `>>` by default. */
    delimiters?: Delimiters;
    /** Turns each bare LF of the template into CRLF. */
    carriageReturn?: boolean;
  }

  /** The same engine with the API of termfx 1.1. */
  class New {
    constructor(delimiters?: Delimiters | null, carriageReturn?: boolean);
    split: Delimiters;
    carriageReturn: boolean;
    RegisterVariable(name: string, value: unknown): void;
    RegisterFunction(name: string, fn: TagFunction): void;
    Execute(input: string, writer: Writer): Promise<void>;
  }

  /** The version of termfx that `New` follows. */
  const version: string;
}

export = Termfx;
