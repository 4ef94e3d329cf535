// Sorting tables, and overriding how they are read, through the command and the API.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const zlib = require("node:zlib");
const Doku = require("..");
const { workspace } = require("./support");

const TABLE = 'boat,fee\nTern,120\nSkua,\n"Auk, little",95\n';
const SORTED = 'boat,fee\n"Auk, little",95\nTern,120\nSkua,\n';

/** About 12 MB, which is more than a sort keeps in memory. */
function largeTable() {
  const rows = Array.from({ length: 60_000 }, (_, n) => ({ fee: (n * 7919) % 1000, n }));
  const text = (list) => `n,fee,note\n${list.map(({ n, fee }) => `${n},${fee},${"x".repeat(190)}\n`).join("")}`;
  return [text(rows), text([...rows].sort((a, b) => b.fee - a.fee))];
}

test("a table is sorted alike from a file, an archive, a pipe and a string", (t) => {
  const space = workspace(t, { "a.csv": TABLE, "a.csv.gz": zlib.gzipSync(TABLE) });
  for (const name of ["a.csv", "a.csv.gz", "-"]) {
    assert.equal(space.print(["--sort", "fee", name], { input: TABLE }).stdout, SORTED, name);
  }
  assert.equal(Doku.render(TABLE, { format: "csv", sort: "fee" }), SORTED);
  assert.equal(space.print(["--sort=fee", "-N", "--where", "fee<100", "a.csv"]).stdout, '     1 boat,fee\n     4 "Auk, little",95\n');
  const failed = space.print(["--sort", "cost", "a.csv"]);
  assert.deepEqual([failed.status, failed.stdout], [1, ""]);
  assert.match(failed.stderr, /^doku: a\.csv: no column "cost"/);
});

test("a large table is sorted through the temporary folder, and leaves nothing there", (t) => {
  const [table, sorted] = largeTable();
  const space = workspace(t, { "a.csv": table, "tmp/keep": "" });
  const sort = (folder) => space.print(["--sort", "fee desc", "a.csv"], { env: { TMPDIR: folder, TMP: folder } });
  assert.ok(sort(space.at("tmp")).stdout === sorted);
  assert.deepEqual(fs.readdirSync(space.at("tmp")), ["keep"]);
  const failed = sort(space.at("missing"));
  assert.deepEqual([failed.status, failed.stdout], [1, ""]);
  assert.match(failed.stderr, /cannot sort through a temporary file in .*missing/);
});

test("a sort says how it has read a date that nothing in the table settles", (t) => {
  const { stderr } = workspace(t).print(["--sort", "d"], { input: "n,d\n1,3/4/2026\n2,1/2/2026\n" });
  assert.match(stderr, /:3:1: 1\/2\/2026 is guessed to have the month first/);
});

test("a condition that matches nothing gets the same warning with a sort", (t) => {
  const print = (...flags) => workspace(t).print(["--where", "boat>5", ...flags], { input: TABLE });
  const { stdout, stderr } = print("--sort", "fee");
  assert.match(stderr, /boat/);
  assert.deepEqual([stdout, stderr], ["boat,fee\n", print().stderr]);
});

test("the delimiter and the header can be named", (t) => {
  const space = workspace(t, { "a.txt": "Dues\nboat:fee\nTern:120\n" });
  const table = "Dues\nboat  fee\nTern  120\n";
  assert.equal(space.print(["--pretty", "--delimiter", ":", "--header-row", "2", "a.txt"]).stdout, table);
  assert.equal(Doku.render("1\t2\n", { format: "csv", delimiter: "\t", headerRow: 0, where: "#2=2" }), "1\t2\n");
  assert.equal(space.print(["--delimiter", "::", "a.txt"]).status, 2);
});

test("the columns of a file line up whatever it is stored as", (t) => {
  const table = `boat,fee\n${"Tern,£1\n".repeat(20_000)}Kittiwake,£120\n`;
  const space = workspace(t, { "a.csv": Buffer.from(table, "latin1"), "b.csv.gz": zlib.gzipSync(table) });
  for (const name of ["a.csv", "b.csv.gz"]) {
    const rows = new Set(space.print(["--pretty", name]).stdout.split("\n"));
    assert.deepEqual([...rows], ["boat        fee", "Tern         £1", "Kittiwake  £120", ""], name);
  }
});

test("a piped table is one on a terminal, and its source in a pipe", async (t) => {
  const space = workspace(t, { "a.csv": TABLE });
  const terminal = space.shell("cat a.csv | doku");
  await terminal.until(/boat +fee\s+Tern +120/);
  await terminal.type(":sort fee\r", /Auk, little +95\s+Tern +120[^]*sorted by fee/);
  await terminal.type("\r", /#1 +boat +Auk, little\s+#2 +fee +95/);
  assert.equal(space.print(["--pretty"], { input: TABLE }).stdout, TABLE);
  const printed = space.shell("cat a.csv | doku -F --sort fee");
  await printed.ended();
  assert.match(printed.screen(), /Auk, little +95\s+Tern +120/);
});
