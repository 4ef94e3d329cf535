"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, test } = require("node:test");
const zlib = require("node:zlib");
const typo = require("doku.js/typo");
const { util } = require("doku.js/typo/rgb");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "doku-typo-"));
after(() => fs.rmSync(folder, { recursive: true }));

function writeFile(name, content) {
  const file = path.join(folder, name);
  fs.writeFileSync(file, content);
  return file;
}

/** Renders with all three plugins; rejects with what the callback gets. */
function render(pattern, values) {
  const instance = typo();
  for (const name of ["rgb", "image", "ascii"]) instance.plugin(require(`doku.js/typo/${name}`));
  let finish;
  const result = new Promise((resolve, reject) => (finish = (error, text) => (error ? reject(error) : resolve(text))));
  instance.template(pattern, values, finish);
  return result;
}

function uint32(n) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(n);
  return bytes;
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  // A gzip trailer starts with the CRC-32 that PNG uses; Node 18 has no zlib.crc32.
  const crc = zlib.gzipSync(body).subarray(-8, -4).reverse();
  return Buffer.concat([uint32(data.length), body, crc]);
}

/** An RGB file from rows of hex colours. */
function png(rows, width = rows[0].length, height = rows.length) {
  const pixels = Buffer.from(rows.map((row) => `00${row.join("")}`).join(""), "hex");
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([uint32(width), uint32(height), Buffer.from([8, 2, 0, 0, 0])])),
    chunk("IDAT", zlib.deflateSync(pixels)),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

const pixel = (index, columns = 2) => `\x1b[48;5;${index}m${" ".repeat(columns)}\x1b[0m`;

test("the plugins load by import", async () => {
  for (const [entry, helper] of Object.entries({ rgb: "bg.rgb", image: "~image", ascii: "ascii" })) {
    assert.equal(typeof (await import(`doku.js/typo/${entry}`)).helpers[helper], "function");
  }
});

test("rgb leaves the text alone when its data is no colour", async () => {
  assert.equal(await render("{{rgb:#zzz a}}{{rgb:n b}}{{bg.rgb:o c}}", { n: 123, o: {} }), "abc");
});

test("an rgb block resumes after an inner style", async () => {
  const text = await render("{#rgb:#f26d7d}{{bold a}}b{/rgb}");
  assert.equal(text, "\x1b[38;5;204m\x1b[1ma\x1b[0m\x1b[38;5;204mb\x1b[0m");
});

test("rgb's util", () => {
  const pink = { R: 0xf2, G: 0x6d, B: 0x7d };
  assert.deepEqual(util.to_object("f26d7d"), pink);
  assert.equal(util.to_rgb({ R: 0, G: 9, B: 255 }), "0009ff");
  assert.equal(util.color(pink), "204");
  assert.equal(util.foreground("x", pink), "\x1b[38;5;204mx\x1b[0m");
  assert.equal(util.background("x", { R: 0, G: 0, B: 0 }), "\x1b[48;5;00mx\x1b[0m");
  assert.equal(util.RGB_RANGE.length, 247);
  assert.deepEqual([util.COLOR_TABLE.ff0000, util.COLOR_TABLE["5f87af"]], ["09", "67"]);
  assert.throws(() => util.color({ R: 256, G: 0, B: 0 }), RangeError);
  assert.throws(() => util.to_object("zzz"), RangeError);
});

test("~image draws each pixel, and honours its options", async () => {
  const file = writeFile("flag.png", png([["ff0000", "5f87af"]]));
  assert.equal(await render(`{{~image  ${file} }}`), `    ${pixel("09")}${pixel(67)}\n`);
  const options = { indent: 0, pixel_size: 1, width: 4, height: 3, cache: true, cache_output: "ignored" };
  const row = `${pixel("09", 1).repeat(2)}${pixel(67, 1).repeat(2)}\n`;
  assert.equal(await render("{{~image:options file}}", { file, options }), row.repeat(3));
  await assert.rejects(render("{{~image:options file}}", { file, options: { width: "wide" } }), /"width" must be/);
});

test("~image fits the terminal, resolves against the working folder and writes no cache", () => {
  const home = fs.mkdtempSync(path.join(folder, "home-"));
  fs.writeFileSync(path.join(home, "wide.png"), png([Array(100).fill("000000")]));
  const script = `
    const instance = require(${JSON.stringify(require.resolve("doku.js/typo"))})({ output: process.stdout });
    instance.plugin(require(${JSON.stringify(require.resolve("doku.js/typo/image"))}));
    instance.log("{{~image wide.png}}");`;
  const env = { ...process.env, COLUMNS: "24", HOME: home, USERPROFILE: home };
  const { stdout } = spawnSync(process.execPath, ["-e", script], { cwd: home, env, encoding: "utf8" });
  assert.equal(stdout, `    ${pixel("00").repeat(10)}\n\n`);
  assert.deepEqual(fs.readdirSync(home), ["wide.png"]);
});

test("~image shows a file that has changed", async () => {
  for (const [color, index] of Object.entries({ "000000": "00", ffffff: "15" })) {
    const file = writeFile("changing.png", png([[color]]));
    assert.equal(await render("{{~image file}}", { file }), `    ${pixel(index)}\n`);
  }
});

test("~image reports a bad file to the callback", async () => {
  const draw = (file) => render("{{~image file}}", { file });
  await assert.rejects(draw("absent.png"), (error) => error === `Image "${path.resolve("absent.png")}" not found`);
  await assert.rejects(draw(writeFile("text.png", "not a picture")), /text\.png" is not a valid PNG/);
  await assert.rejects(draw(folder), /not a regular file/);
});

test("~image refuses too many pixels from the header alone", async () => {
  const file = writeFile("huge.png", png([["000000"]], 5001, 5000));
  await assert.rejects(render("{{~image file}}", { file }), /has 5001 x 5000 pixels; the limit is 25000000/);
});

test("ascii has four styles, and standard is the default", async () => {
  const styles = ["standard", "small", "big", "slant"];
  const drawn = await Promise.all(styles.map((style) => render(`{{ascii:${style} Hi}}`)));
  assert.equal(new Set(drawn).size, 4);
  assert.equal(await render("{{ascii word}}", { word: "Hi" }), drawn[0]);
  assert.deepEqual(drawn[1].split("\n"), [" _  _ _ ", "| || (_)", "| __ | |", "|_||_|_|", "        "]);
});

test("ascii takes the path of a FIGlet font", async () => {
  const letters = Array.from({ length: 95 }, (_, i) => `${String.fromCharCode(32 + i)}$#\r\n^$##\r\n`);
  const font = writeFile("marks.flf", `flf2a$ 2 1 4 -1 1\r\na comment\r\n${letters.join("")}\r\n`);
  assert.equal(await render("{{ascii:font ok}}", { font }), "o k \n^ ^ ");
});

test("ascii reports a bad style or letter to the callback", async () => {
  await assert.rejects(render("{{ascii:gothic a}}"), /"gothic" is neither a file nor one of standard/);
  await assert.rejects(render("{{ascii:font a}}", { font: writeFile("bad.flf", "text") }), /not a usable FIGlet font/);
  await assert.rejects(render("{{ascii 世}}"), /no letter for "世"/);
});
