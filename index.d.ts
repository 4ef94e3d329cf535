/**
 * A viewer that takes over the terminal until the reader quits. The host's event loop keeps
 * running, and the open viewer keeps the process alive. Only one can be open at a time.
 *
 * Where standard output is no terminal, the rendered document is printed instead, and both events
 * fire right after.
 */
declare class Doku {
  /**
   * Draws `content` at once and returns.
   * @param content The document; doky unless `options.format` says otherwise.
   * @param header Shown in the top row of the frame, or without one in the status line, with its ANSI colours.
   * @param isCentered Whether the frame is centred in a wide terminal. Taken by truthiness.
   * @throws {TypeError} If an argument or option has a wrong type or value.
   * @throws {Error} If another viewer is open.
   */
  constructor(content: string, header?: Doku.Header | null, isCentered?: unknown, options?: Doku.Options | null);

  /**
   * Views a file or a stream of any size, as the `doku` command does. It never becomes a string.
   * A folder is shown as a page of links, and cannot be printed. A stream is read no faster than
   * the viewer needs it, and is destroyed or cancelled when the viewer ends.
   * @throws {Error} If the file cannot be opened, or another viewer is open.
   */
  static open(source: string | URL | Doku.Stream, options?: Doku.OpenOptions | null): Doku;

  /**
   * Views several logs as one, in order of time, each record labelled with its file's name.
   * @throws {Error} If a file cannot be opened, or another viewer is open.
   */
  static open(paths: readonly (string | URL)[], options: Doku.OpenOptions & { merge: true }): Doku;

  /** The rendered document, each row ended by a line feed. Needs no terminal. */
  static render(content: string, options?: Doku.RenderOptions | null): string;

  /** The mistakes in a doky document, in order. */
  static check(content: string): Doku.Diagnostic[];

  /**
   * Makes any text safe to put in doky, table cells included: rendering it gives the text back.
   * Only a tab becomes spaces, CRLF a line end, and another control character its name.
   */
  static escape(text: string): string;

  /** Resolves when the viewer has ended and the terminal is restored. Never rejects. */
  readonly closed: Promise<Doku.CloseResult & void>; // With `void`, it can still be used as a `Promise<void>`.

  /**
   * The source line at the top of the screen, counted from 1. Set it to scroll there.
   * @throws {TypeError} If set to anything but a whole number from 1.
   */
  line: number;

  /** Adds a listener, as an EventEmitter's `on` does. */
  subToEvent(name: Doku.EventName, listener: () => void): void;

  /** Removes a listener, as an EventEmitter's `off` does. */
  unsubToEvent(name: Doku.EventName, listener: () => void): void;

  /**
   * Adds text at the end of the document. Does nothing once the reader has quit.
   * @throws {Error} If the viewer shows a file or a stream, or the disk is full.
   */
  append(text: string): void;

  /** Replaces the document and keeps the reader on the same line. Does nothing once the reader has quit. */
  setContent(text: string): void;

  /** Replaces the header. ANSI colours in it are shown. */
  setHeader(text: Doku.Header | null): void;

  /**
   * Calls `handler` when the reader presses `key`, and lists the key on the help page. It replaces
   * any other meaning of the key, except in a prompt or the outline.
   * @param key One character, or a name such as `"Ctrl+R"`, `"Enter"` or `"F5"`.
   * @throws {TypeError} If the key is unknown, or is Ctrl+C.
   */
  bindKey(key: string, description: string, handler: () => void): void;

  /** Ends the viewer. The terminal is restored before this returns, and `doku-end` fires after. */
  close(): void;
}

declare namespace Doku {
  /** The class again, for `import { Doku }` and `require("doku.js").Doku`. */
  export { Doku };

  /** `doku-start` fires right after the constructor returns, `doku-end` once the terminal is restored. */
  export type EventName = "doku-start" | "doku-end";

  /** A Node `Readable`, a web `ReadableStream`, or an async iterable of strings or bytes. */
  export type Stream = AsyncIterable<string | ArrayBufferView | ArrayBuffer> | { getReader(): unknown };

  /**
   * How a viewer ended. `"quit"`: the reader quit. `"interrupt"`: the reader pressed Ctrl+C. `"closed"`:
   * `close()` or the `signal` option ended it. `"printed"`: the document was printed instead.
   */
  export type CloseResult = {
    /** The source line that was on top, counted from 1. It is 1 for a printed document. */
    line: number;
  } & ({ reason: "quit" | "interrupt" | "closed" | "printed"; error?: undefined } | { reason: "error"; error: Error });

  export interface Header {
    toString(): string;
  }

  export interface RenderOptions {
    /** Or the name of a language, such as `"rust"`. Default: doky, or for a file, by its name. */
    format?: "doky" | "text" | "markdown" | "json" | "jsonl" | "textlog" | "csv" | "tsv" | (string & {});
    /**
     * True renders JSON logs, JSON and CSV; false shows the source, of Markdown and doky too.
     * Default: everything is rendered on a terminal, and elsewhere only Markdown and doky are.
     */
    pretty?: boolean;
    /** From 0 to 100: renders JSON with everything below this level folded. 1 lists the top-level keys. */
    depth?: number;
    /** Keeps the records or rows that meet every condition, such as `"level>=warn"` or `"amount>100"`. */
    where?: string | readonly string[];
    /** Leaves out these fields of a log, or these columns of a table. It implies `pretty`. */
    hide?: string | readonly string[];
    /**
     * Counts the values of this field or column instead of showing the records. Printed text is
     * `COUNT<tab>VALUE` lines, or with `pretty` a chart. A viewer opens on the chart.
     */
    count?: string;
    /** Sorts a table by a column, such as `"amount"`, `"amount desc"` or `"#3"`. */
    sort?: string;
    /** The character between a table's cells, such as `";"` or `"\t"`. Default: detected. */
    delimiter?: string;
    /** The line that holds a table's header, from 1, or 0 if it has none. Default: detected. */
    headerRow?: number;
    /** The keys of a log's records, as in `"time=at,level=kind,msg=what"`. Default: detected. */
    logKeys?: string;
    /**
     * From 1 to 10,000 cells: the frame's greatest width (default 124), or that of printed text.
     * Rendered without it, lines stay whole and Markdown is 80 cells wide.
     */
    width?: number;
    /** Where lines break. Default: at words. */
    wrap?: "word" | "char" | "none";
    /** Default `"auto"`: on for a terminal, subject to `NO_COLOR` and `FORCE_COLOR`. */
    color?: boolean | "auto" | "always" | "never";
    /** Default `"auto"`: dark or light, as the terminal is. `doku --list-themes` has all the names. */
    theme?: "auto" | "dark" | "light" | "classic" | (string & {});
    /** Whether doky's arrows and rules are drawn. Default false. */
    patterns?: boolean;
    /** Whether source line numbers are shown. Default false. */
    lineNumbers?: boolean;
    /** From 1 to 32 cells between tab stops in text and code. Default 8. */
    tabs?: number;
    /** Shows only the lines that match every pattern, as `&` does. One that starts with `!` must not match. */
    filter?: string | readonly string[];
    /** From 0 to 1,000 lines shown on either side of each that passes `filter`, or else records around each that passes `where`. Default 0. */
    context?: number;
    /** From 0 to 100 first lines that stay on top in the viewer, and that no filter hides. */
    pin?: number;
    /** Whether searches and filters ignore case even where the pattern has a capital. As less's `-i` with its keys. */
    ignoreCase?: boolean;
  }

  export interface Options extends RenderOptions {
    /** False shows the text without the frame. */
    frame?: boolean;
    /** Whose keys to use. Default `"doku"`. */
    keys?: "doku" | "less";
    /** Have the terminal report the wheel, as tmux needs. */
    mouse?: boolean;
    /** Leave the last screen's text in the terminal on quitting. */
    keepScreen?: boolean;
    /** Stay at the end as the document grows. */
    follow?: boolean;
    /** Print the document even on a terminal. */
    print?: boolean;
    /** Print the document if it fits one screen. */
    quitIfOneScreen?: boolean;
    /** The folder that the relative links in a string start from. Default: the current one. */
    base?: string;
    /** Open at this source line, counted from 1. */
    line?: number;
    /** Open at the first match, as `/` finds it. Outranks `line`. */
    search?: string;
    /** Closes the viewer when it is aborted. If it already is, nothing is shown. */
    signal?: AbortSignal;
    /** Whether Ctrl+C ends the process as well as the viewer. Default true. */
    exitOnCtrlC?: boolean;
  }

  export interface OpenOptions extends Options {
    /** Default: the path, or "stream". */
    header?: Header;
    /** Whether the frame is centred. Default true. */
    centered?: boolean;
    /** A label such as `"utf-16le"` or `"latin1"`. Default: detected. */
    encoding?: string;
    /** Reload when the file changes. */
    watch?: boolean;
    /** Show the logs at an array of paths as one, in order of time. */
    merge?: boolean;
  }

  export interface Diagnostic {
    /** Counted from 1. */
    line: number;
    /** Counted from 1, in characters. */
    column: number;
    message: string;
  }
}

export = Doku;
