// Runs one built program after another for warm.js. Each bundle is compiled once but evaluated anew for
// each run, so none of its variables lasts. A run ends as a process does: when nothing is left to wait for.
const { readFileSync, readSync, writeSync } = require("node:fs");
const { createRequire } = require("node:module");
const { dirname } = require("node:path");
const { compileFunction } = require("node:vm");

const [BELL, VERDICT] = [3, 4];
const [node, , requestFile] = process.argv;
const { exit } = process;
const bundles = new Map();

function evaluate(filename) {
  if (!bundles.has(filename)) {
    const parameters = ["exports", "require", "module", "__filename", "__dirname"];
    bundles.set(filename, compileFunction(readFileSync(filename, "utf8"), parameters, { filename }));
  }
  const plain = createRequire(filename);
  const load = (name) => (name.startsWith(".") ? evaluate(plain.resolve(name)) : plain(name));
  const module = { exports: {} };
  bundles.get(filename)(module.exports, load, module, filename, dirname(filename));
  return module.exports;
}

function finishRun() {
  const status = process.exitCode ?? 0;
  process.emit("exit", status);
  for (const event of ["exit", "SIGHUP", "SIGINT", "SIGTERM"]) process.removeAllListeners(event);
  process.exitCode = undefined;
  writeSync(VERDICT, Buffer.of(status));
  setImmediate(startRun);
}

function startRun() {
  if (readSync(BELL, Buffer.alloc(1)) === 0) exit(0);
  const { program, args, cwd, env } = JSON.parse(readFileSync(requestFile, "utf8"));
  process.chdir(cwd);
  process.argv = [node, program, ...args];
  process.env = env;
  process.once("beforeExit", finishRun);
  evaluate(program);
}

// The hook calls this as its last step.
process.exit = (status) => void (process.exitCode = status ?? process.exitCode);
startRun();
