// A private npm registry on loopback, with no uplinks.
"use strict";
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { runServer } = require("verdaccio");
const { envWithout, makeFolder, writeFiles } = require("./install.js");

/** A PATH with Node and npm on it, and no cargo. */
function pathWithoutCargo() {
  const hasCargo = (folder) => ["cargo", "cargo.exe"].some((name) => fs.existsSync(path.join(folder, name)));
  const folders = process.env.PATH.split(path.delimiter);
  const substitute = makeFolder();
  // Distributions put cargo in the same folder as Node and the shell's tools.
  for (const folder of folders.filter(hasCargo)) {
    for (const name of fs.readdirSync(folder).filter((name) => !/^(cargo|rust)/.test(name))) {
      const link = path.join(substitute, name);
      if (!fs.lstatSync(link, { throwIfNoEntry: false })) fs.symlinkSync(path.join(folder, name), link);
    }
  }
  return folders.map((folder) => (hasCargo(folder) ? substitute : folder)).join(path.delimiter);
}

/** Starts it. In `env`, npm knows no other registry and runs no install scripts, and there is no cargo. */
async function startRegistry() {
  const home = makeFolder({ globalrc: "" });
  const server = await runServer({
    self_path: home,
    storage: path.join(home, "storage"),
    uplinks: {},
    packages: { "**": { access: "$all", publish: "$all" } },
    web: { enable: false },
    max_body_size: "200mb",
    log: { type: "stdout", level: "fatal" },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `//127.0.0.1:${server.address().port}/`;
  const settings = [
    `registry=http:${address}`,
    // npm refuses to publish without a token, though this registry asks for none.
    `${address}:_authToken=unused`,
    "ignore-scripts=true",
    "audit=false",
    "fund=false",
    "update-notifier=false",
  ];
  writeFiles(home, { userrc: settings.join("\n") });
  return {
    env: {
      ...envWithout(/^npm_|_proxy$|^(PATH|NODE_PATH|FORCE_COLOR|DOKU)$/i),
      PATH: pathWithoutCargo(),
      npm_config_userconfig: path.join(home, "userrc"),
      npm_config_globalconfig: path.join(home, "globalrc"),
      npm_config_cache: path.join(home, "cache"),
    },
    async stop() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}

module.exports = { startRegistry };
