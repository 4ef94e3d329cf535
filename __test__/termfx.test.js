"use strict";
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { setImmediate: nextTurn } = require("node:timers/promises");
const Termfx = require("doku.js/termfx");

/** Each generation of the API behind the same three functions. */
const APIS = {
  class(options) {
    const fx = new Termfx(options);
    return [fx.registerVariable, fx.registerFunction, fx.execute].map((method) => method.bind(fx));
  },
  New(options = {}) {
    const fx = new Termfx.New(options.delimiters, options.carriageReturn);
    return [fx.RegisterVariable, fx.RegisterFunction, fx.Execute].map((method) => method.bind(fx));
  },
};

for (const [api, create] of Object.entries(APIS)) {
  const play = async (template, variables = {}, options = undefined) => {
    const [registerVariable, registerFunction, execute] = create(options);
    let out = "";
    for (const [name, value] of Object.entries(variables)) registerVariable(name, value);
    registerFunction("echo", (...args) => void (out += `[${args.join("|")}]`));
    registerFunction("count", (...args) => void (out += args.length));
    registerFunction("sleep", () => nextTurn());
    await execute(template, (text) => (out += text));
    return out;
  };

  test(`${api}: gives the results recorded from the original`, async () => {
    for (const { name, template, variables, options, expected, error } of require("./cases/termfx.json")) {
      if (error) await assert.rejects(play(template, variables, options), /Missing input/);
      else assert.equal(await play(template, variables, options), expected, name);
    }
  });

  test(`${api}: a call with no arguments is made`, async () => {
    assert.equal(await play("<<count()>>"), "0");
  });

  test(`${api}: a function's bare name, or an inherited one, is a word`, async () => {
    assert.equal(await play("<<echo>> <<constructor>> <<>>echo"), "echo constructor echo");
    assert.equal(await play("<<$toString>><<valueOf()>>"), '[#Unknown tag "$toString"#][#Unknown tag "valueOf()"#]');
  });

  test(`${api}: text outside tags and lone delimiters are left alone`, async () => {
    for (const text of ["$5 off", "see (this)", "echo(x)", "x $v y", "a << b", "a >> b", "<<$v", "a << b\nc >> d"]) {
      assert.equal(await play(text, { v: 1 }), text);
    }
    assert.equal(await play("a << b <<$v>> >> c", { v: 1 }), "a << b 1 >> c");
  });

  test(`${api}: values are not examined again`, async () => {
    for (const v of ["a (b)", "echo(x)", "<<echo(x)>>", "$w", "$&"]) assert.equal(await play("<<$v>>", { v, w: 1 }), v);
  });

  test(`${api}: a variable matches by its whole name`, async () => {
    assert.equal(await play("<<$foobar>>", { foo: 1 }), '[#Unknown tag "$foobar"#]');
  });

  test(`${api}: an undefined variable prints nothing`, async () => {
    assert.equal(await play("[<<$v>>]", { v: undefined }), "[]");
  });

  test(`${api}: arguments keep nested parentheses, and a whole $name passes the value`, async () => {
    assert.equal(await play("<<echo(g(x), h(y, z))>>"), "[g(x)|h(y, z)]");
    assert.equal(await play("<<echo($v, $v!, $5)>><<count($v)>>", { v: "a, b" }), "[a, b|$v!|$5]1");
  });

  test(`${api}: line ends pass unchanged unless carriageReturn is set`, async () => {
    const template = "a\nb\r\n<<$v>>\n";
    assert.equal(await play(template, { v: "c\nd" }), "a\nb\r\nc\nd\n");
    assert.equal(await play(template, { v: "c\nd" }, { carriageReturn: true }), "a\r\nb\r\nc\nd\r\n");
  });

  test(`${api}: writes each piece at once, and waits for each function`, async () => {
    const [, registerFunction, execute] = create();
    const writes = [];
    let resume;
    registerFunction("wait", () => new Promise((resolve) => (resume = resolve)));
    const finished = execute("a\nb<<wait()>>c", (...args) => writes.push(args));
    assert.deepEqual(writes, [["a\n"], ["b"]]);
    await nextTurn();
    assert.equal(writes.length, 2);
    resume("dropped");
    assert.equal(await finished, undefined);
    assert.deepEqual(writes, [["a\n"], ["b"], ["c"]]);
  });

  test(`${api}: a throw or a rejection ends the play`, async () => {
    const error = new Error("no");
    const fail = () => {
      throw error;
    };
    for (const fn of [fail, () => Promise.reject(error)]) {
      const [, registerFunction, execute] = create();
      const writes = [];
      registerFunction("f", fn);
      await assert.rejects(
        execute("a<<f()>>b<<f()>>", (text) => writes.push(text)),
        error,
      );
      assert.deepEqual(writes, ["a"]);
      await assert.rejects(execute("a", fail), error);
    }
  });

  test(`${api}: rejects bad arguments with the original's messages`, async () => {
    const [, , execute] = create();
    const [method, end] = api === "New" ? ["Execute", " "] : ["execute", ""];
    for (const [args, message] of [
      [[""], `Not enough arguments in call to ${method}. Missing input.`],
      [[5], `Not enough arguments in call to ${method}. Missing writer.`],
      [[5, 5], "Writer must be a function."],
      [[5, () => {}], "Input must be a string."],
    ]) {
      await assert.rejects(execute(...args), { message: message + end });
    }
  });
}

test("the class refuses a repeated name, null options and an empty delimiter", async () => {
  const fx = new Termfx();
  fx.registerVariable("x", 0);
  fx.registerFunction("x", () => {});
  assert.throws(() => fx.registerVariable("x", 1), {
    message: "Variable with the same name has already been registered",
  });
  assert.throws(() => fx.registerFunction("x", () => {}), { message: /^Function with the same name/ });
  assert.throws(() => fx.registerFunction("y", "text"), TypeError);
  assert.throws(() => new Termfx(null), TypeError);
  await assert.rejects(
    new Termfx({ delimiters: ["", ">"] }).execute("a", () => {}),
    /delimiter cannot be empty/,
  );
});

test("New checks its delimiters and names, and has public fields", async () => {
  assert.throws(() => new Termfx.New("<>"), { message: "CustomSplit must be an array" });
  assert.throws(() => new Termfx.New(["", ">"]), { message: "startTag cannot be empty" });
  assert.throws(() => new Termfx.New(["<"]), { message: "endTag cannot be empty" });
  const fx = new Termfx.New();
  fx.RegisterVariable("v", "");
  fx.RegisterVariable("v", "set");
  assert.throws(() => fx.RegisterVariable("v", 1), {
    message: "function with the same name has already been registered",
  });
  assert.deepEqual({ ...fx }, { split: ["<<", ">>"], carriageReturn: false });
  Object.assign(fx, { split: ["[", "]"], carriageReturn: true });
  let out = "";
  await fx.Execute("[$v]\n", (text) => (out += text));
  assert.equal(out, "set\r\n");
});

test("both generations load by import", async () => {
  const { default: imported, New, version } = await import("doku.js/termfx");
  assert.deepEqual([imported, New, version], [Termfx, Termfx.New, "1.1.9"]);
});
