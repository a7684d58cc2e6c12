// Preloaded into the command and the service: keeps V8's compiled code of its bundles in CODE_CACHE, as NODE_COMPILE_CACHE
// does from Node 22. The code that runs is the same.
const { existsSync, readFileSync, renameSync, statSync, writeFileSync } = require("node:fs");
const { createRequire, wrap } = require("node:module");
const { basename, dirname, join } = require("node:path");
const { Script } = require("node:vm");

const [, program, ...args] = process.argv;
const [command] = args.slice(args.indexOf("--") + 1);
const loadPlainly = require.extensions[".js"];

require.extensions[".js"] = (module, filename) => {
  const directory = dirname(filename);
  if (directory !== dirname(program)) return loadPlainly(module, filename);
  // V8 compares only the source's length, so the name tells builds apart. Each command compiles other functions.
  const name = [basename(filename), statSync(filename).mtimeMs, /^\w*/.exec(command)].join("-");
  const path = join(process.env.CODE_CACHE, name);
  const cachedData = existsSync(path) ? readFileSync(path) : undefined;
  const source = wrap(readFileSync(filename, "utf8").replace(/^#!/, "//"));
  const script = new Script(source, { filename, cachedData });
  process.on("exit", (status) => {
    if (cachedData || status !== 0) return;
    writeFileSync(`${path}.${process.pid}`, script.createCachedData());
    renameSync(`${path}.${process.pid}`, path);
  });
  script.runInThisContext()(module.exports, createRequire(filename), module, filename, directory);
};
