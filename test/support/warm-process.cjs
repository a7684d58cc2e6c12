// Runs one built program after another for warm.js. Each bundle is compiled once but evaluated anew for
// each run, so none of its variables lasts. A run ends as a process does: when nothing is left to wait for.
const { subscribe } = require("node:diagnostics_channel");
const fs = require("node:fs");
const { createRequire } = require("node:module");
const { dirname, join } = require("node:path");
const vm = require("node:vm");

const [node, home] = [process.execPath, process.cwd()];
const [ORDERS, STATUSES] = [3, 4];
const { exit, env: ownEnvironment } = process;
const EXITED = Symbol("exited");
const compiled = new Map();
const children = [];
let exitStatus;

function compiledOnce(filename, compile) {
  if (!compiled.has(filename)) compiled.set(filename, compile());
  return compiled.get(filename);
}

/** The hook compiles its program itself. */
class KeptScript {
  constructor(source, options) {
    const program = compiledOnce(options.filename, () => new vm.Script(source, options).runInThisContext());
    this.runInThisContext = () => program;
  }
}

function evaluate(filename) {
  const parameters = ["exports", "require", "module", "__filename", "__dirname"];
  const bundle = compiledOnce(filename, () =>
    vm.compileFunction(fs.readFileSync(filename, "utf8"), parameters, { filename }),
  );
  const plain = createRequire(filename);
  const load = (name) => {
    if (name === "node:vm") return { Script: KeptScript };
    return name.startsWith(".") ? evaluate(plain.resolve(name)) : plain(name);
  };
  const module = { exports: {} };
  bundle(module.exports, load, module, filename, dirname(filename));
  return module.exports;
}

/** A file that is opened gets the lowest free descriptor. */
function redirect(descriptor, path, flags) {
  fs.closeSync(descriptor);
  fs.openSync(path, flags);
}

function finishRun() {
  const status = exitStatus ?? process.exitCode ?? 0;
  process.emit("exit", status);
  for (const event of ["exit", "SIGHUP", "SIGINT", "SIGTERM"]) process.removeAllListeners(event);
  for (const child of children.splice(0)) child.stdin?.destroy();
  [exitStatus, process.exitCode] = [];
  fs.writeSync(STATUSES, `${status}\n`);
  setImmediate(startRun);
}

/** Waits for a command: `!` starts a run, and `.` means that relay.sh has forwarded all of its run's output. */
function waitForRequest() {
  for (const order = Buffer.alloc(1); fs.readSync(ORDERS, order) > 0; fs.rmSync(join(home, "taken")))
    if (order.toString() === "!") return fs.readFileSync(join(home, "request"), "utf8").split("\0");
  exit(0);
}

function startRun() {
  const [cwd, errorFile, count, ...rest] = waitForRequest();
  const [program, ...args] = rest.splice(0, Number(count));
  for (const name of ["stdout", "stderr"]) fs.truncateSync(join(home, name));
  redirect(0, join(home, "stdin"), "r");
  redirect(1, join(home, "stdout"), "a");
  redirect(2, join(home, errorFile), "a");
  process.chdir(cwd);
  process.argv = [node, program, ...args];
  process.env = Object.fromEntries(rest.filter(Boolean).map((it) => it.split(/=(.*)/s, 2)));
  if (process.env.TZ) ownEnvironment.TZ = process.env.TZ;
  else if (ownEnvironment.TZ) delete ownEnvironment.TZ;
  process.once("beforeExit", finishRun);
  evaluate(program);
}

subscribe("child_process", ({ process: child }) => children.push(child));
Object.defineProperty(process, "stdin", { get: () => fs.createReadStream(join(home, "stdin")) });

// A real exit would end all output, so whatever the program still writes is discarded.
process.exit = (status) => {
  exitStatus ??= status ?? process.exitCode ?? 0;
  for (const descriptor of [1, 2]) redirect(descriptor, "/dev/null", "w");
  throw EXITED;
};
for (const event of ["uncaughtException", "unhandledRejection"]) {
  process.on(event, (error) => {
    if (error !== EXITED) console.error(error);
    exitStatus ??= 1;
  });
}
startRun();
