// Preloaded into the service, which is killed at the step that the file KILL_PLAN names. See kill-plan.js.
// A step is a point at which a kill leaves something different behind.
const childProcess = require("node:child_process");
const { subscribe } = require("node:diagnostics_channel");
const fs = require("node:fs");

const { KILL_PLAN } = process.env;
const { existsSync, fsyncSync, openSync, readFileSync, writeSync } = fs;
const stepsFile = openSync(`${KILL_PLAN}.steps`, "a");
let [plan, taken] = ["", 0];

function step(name, lastAct) {
  const current = existsSync(KILL_PLAN) ? readFileSync(KILL_PLAN, "utf8") : "";
  if (current !== plan) [plan, taken] = [current, 0];
  if (!plan) return;
  writeSync(stepsFile, `${name}\n`);
  if (++taken !== JSON.parse(plan).step) return;
  lastAct?.();
  process.kill(process.pid, "SIGKILL");
}

// The database. The log takes two writes for each page, so the fourth tears a transaction's second page.
const TORN_WRITE = 4;
const writesSinceSync = new Map();
fs.openSync = (path, ...rest) => {
  const file = openSync(path, ...rest);
  if (/service\.sqlite/.test(path)) writesSinceSync.set(file, 0);
  else writesSinceSync.delete(file);
  return file;
};
fs.writeSync = (file, ...rest) => {
  if (writesSinceSync.has(file)) {
    const [[bytes, offset, length, position], count] = [rest, writesSinceSync.get(file) + 1];
    writesSinceSync.set(file, count);
    if (count === 1) step("before a write");
    if (count === TORN_WRITE) step("in a write", () => writeSync(file, bytes, offset, length >> 1, position));
  }
  return writeSync(file, ...rest);
};
fs.fsyncSync = (file) => {
  fsyncSync(file);
  if (!writesSinceSync.get(file)) return;
  writesSinceSync.set(file, 0);
  step("after a write");
};

// The files of the release before the database.
for (const name of ["unlinkSync", "renameSync"]) {
  const change = fs[name];
  fs[name] = (path, ...rest) => {
    change(path, ...rest);
    if (/status-git-service\/\w+\//.test(path)) step("after a file is removed");
  };
}

// A child outlives the kill, and may finish while the next service starts.
const { spawn } = childProcess;
childProcess.spawn = (program, args, options) => {
  const [name] = /update-ref|post-receive/.exec([program, ...args].join()) ?? [];
  if (!name) return spawn(program, args, options);
  step(`before ${name}`);
  const child = spawn(program, args, options).on("exit", () => step(`after ${name}`));
  step(`during ${name}`);
  return child;
};

subscribe("http.client.request.start", () => step("during a request"));
subscribe("http.client.response.finish", () => step("after a request"));
