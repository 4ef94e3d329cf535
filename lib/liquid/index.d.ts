/** Makes an engine. */
declare function Liquid(options?: Liquid.Options): Liquid.Engine;

declare namespace Liquid {
  export { Liquid as default };

  export interface Options {
    /** Where `renderFile`, `include`, `render` and `layout` find files. Without one they fail. */
    fileSystem?: TemplateSource;
    /** What custom tags see as `scope.registers`. */
    registers?: Map<any, any>;
    /** Data that every file sees, those reached by `render` too. A render's data hides it. */
    globals?: object;
    /** An unknown filter is a parse error. Otherwise it passes its input on. */
    strictFilters?: boolean;
    /** An undefined variable is a render error. Otherwise it is nil. */
    strictVariables?: boolean;
    /** Removes spaces and tabs before every `{% %}`. */
    trimLeft?: boolean;
    /** Removes spaces, tabs and one line end after every `{% %}`. */
    trimRight?: boolean;
    /** Makes `trimLeft` and `trimRight` remove all whitespace. */
    greedy?: boolean;
    /** Keeps printed values from acting as markup of this format, unless they pass through `raw`. */
    escape?: "doky" | "markdown" | "text";
    limits?: Partial<Limits>;
  }

  export type Limits = {
    /** Blocks within blocks, counted through includes. 500, and at most 1,000. */
    nesting: number;
    /** Files within files. 100, and at most 1,000. */
    includeDepth: number;
    /** Turns taken by all loops, includes and custom tags in a render, and items in a list. 10,000,000. */
    loopTurns: number;
    /** Bytes of output, and of any text on the way to it. 128 MiB, and at most 500,000,000. */
    outputSize: number;
    /** Milliseconds from a render's start, waiting included. `Infinity`. */
    time?: number;
    /** Bytes that a render holds at one time. `Infinity`, which is what the system has left. */
    memory?: number;
  };

  export interface ResolvedOptions extends Required<Omit<Options, "fileSystem" | "globals" | "escape" | "limits">> {
    fileSystem?: TemplateSource;
    globals?: object;
    escape?: Options["escape"];
    limits: Required<Limits>;
  }

  export interface RenderOptions<W extends Writeable = Writeable> {
    /** Receives each text and each output in order, and is what the render resolves to. */
    writer?: W;
    registers?: Map<any, any>;
    strictVariables?: boolean;
    /** In place of the engine's. */
    globals?: object;
    /** Each in place of the engine's. */
    limits?: Partial<Limits>;
    /** Ends the render with a `RenderError` named `AbortError`, whose `cause` is the signal's reason. */
    signal?: AbortSignal;
  }

  export interface Writeable {
    write(chunk: string): unknown;
    read(): string;
  }

  /** The default writer. */
  export interface WriteBuffer extends Writeable {
    write(chunk: unknown): void;
    toString(): string;
    /** Empties it. */
    close(): void;
  }

  /** Opaque. A node from a parse stream tells the token that it starts with. */
  export interface Template {
    readonly type: Token["type"] | undefined;
    readonly token: Token | undefined;
  }

  export interface TemplateSource {
    get(path: string, parse: (source: string, file?: string) => Template[]): Promise<Template[]> | Template[];
  }

  /** Reads UTF-8 files from `root`. A path or a link that leads out of it is refused. */
  export class FileSystem implements TemplateSource {
    /** `extname` is added to every path. `cache` keeps parsed files for good. */
    constructor(root: string, options?: { extname?: string; cache?: boolean });
    readonly root: string;
    get(path: string, parse: (source: string, file?: string) => Template[]): Promise<Template[]>;
  }

  export class Engine {
    constructor(options?: Options);
    readonly options: Readonly<ResolvedOptions>;
    fileSystem: TemplateSource | undefined;
    readonly parser: {
      parseStream(tokens: Token[]): ParseStream;
      /** Parses one node, taking a block's body from `tokens`. */
      parseToken(token: Token, tokens: Token[]): Template;
      /** Consumes and parses all of `tokens`. */
      parse(tokens: Token[]): Template[];
    };
    readonly renderer: {
      renderTemplates(templates: Template[], scope: Scope, writer: Writeable): Promise<void>;
      /** Without a writer, gives the text. */
      renderTemplates(templates: Template[], scope: Scope): Promise<string>;
    };
    readonly tag: { register: Engine["registerTag"] };
    readonly filter: { register: Engine["registerFilter"] };
    /** The result can be rendered any number of times. `file` is the name used in errors. */
    parse(source: string, file?: string): Template[];
    render<W extends Writeable = WriteBuffer>(
      templates: Template[] | Template,
      data?: object,
      options?: RenderOptions<W>,
    ): Promise<W>;
    /** Throws a syntax error at once, as `parse` does. */
    parseAndRender<W extends Writeable = WriteBuffer>(
      source: string,
      data?: object,
      options?: RenderOptions<W>,
    ): Promise<W>;
    renderFile<W extends Writeable = WriteBuffer>(path: string, data?: object, options?: RenderOptions<W>): Promise<W>;
    getTemplate(path: string): Promise<Template[]>;
    /** Renders `value | filters` in a custom tag's scope. */
    evalOutput(expression: string, scope: Scope): Promise<string>;
    /** Affects later parses, and may replace a built-in filter. */
    registerFilter(name: string, filter: Filter): void;
    /** Affects later parses, and may replace a built-in tag. A factory is called once for each use. */
    registerTag(name: string, tag: ReturningTag): void;
    registerTag(name: string, factory: () => WritingTag): void;
  }

  /** It may return a promise. A named argument arrives as its name, then its value. */
  export type Filter = (input: any, ...args: any[]) => unknown;

  export interface WritingTag {
    parse?(token: TagToken, remainingTokens: Token[]): void;
    render(writer: WriteBuffer, scope: Scope, hash: Record<string, any>): unknown;
    [state: string]: any;
  }

  /** Each use gets its own `this`. */
  export interface ReturningTag {
    parse?(token: TagToken, remainingTokens: Token[]): void;
    /** Gives the text to print, or a promise of it. */
    render(scope: Scope, hash: Record<string, any>): unknown;
    [state: string]: any;
  }

  export interface Token {
    type: "tag" | "output" | "html";
    /** What stands between the delimiters, trimmed. */
    value: string;
    raw: string;
    line: number;
    file: string | undefined;
    /** The whole source. */
    input: string;
    name?: string;
    args?: string;
    indent?: number;
  }

  export interface TagToken extends Token {
    type: "tag";
    name: string;
    /** What follows the name. */
    args: string;
    indent: number;
  }

  export interface ParseStream {
    /** `end` fires if the tokens run out before `stop`. */
    on(event: "start" | "end", handler: (this: ParseStream) => void): this;
    /** Takes every token, unparsed. */
    on(event: "token", handler: (this: ParseStream, token: Token) => void): this;
    on(event: `tag:${string}`, handler: (this: ParseStream, token: TagToken) => void): this;
    on(event: "template", handler: (this: ParseStream, template: Template) => void): this;
    start(): this;
    stop(): this;
  }

  export interface Scope {
    readonly registers: Map<any, any>;
    get(path: string): any;
    /** Sets a variable at the innermost level. */
    set(path: string, value: unknown): this;
    /** For paths that start with `private`. */
    getRoot(path: string): any;
    setRoot(path: string, value: unknown): this;
    /** A value, a range or a condition. */
    evaluate(expression: string): any;
    /** A new scope inside this one. */
    push(variables: object): Scope;
  }

  /** The value of a literal or a variable path. */
  export function evalValue(text: string, scope?: Pick<Scope, "get">): any;
  export function resolveOptions(options?: Options): ResolvedOptions;

  export const syntax: {
    evalValue: typeof evalValue;
    evalExp(text: string, scope: Scope): any;
    isTruthy(value: unknown): boolean;
    isFalsy(value: unknown): boolean;
  };

  /** Its message starts with `file:line:column:` and quotes the line. */
  export interface LiquidError extends Error {
    file: string | undefined;
    line: number | undefined;
    column: number | undefined;
    /** The whole source. */
    input: string | undefined;
    /** What a callback, getter or file system threw; the same as `cause`. */
    readonly originalError: unknown;
  }

  export const errors: Record<
    "TokenizationError" | "ParseError" | "RenderError" | "RenderBreakError" | "AssertionError",
    new (message?: string) => LiquidError
  >;
}

export = Liquid;
