// Preloaded into the service: once a request has come, it is killed at its KILL_AT_STEP-th step. A step is
// a write to its database reaching the disk, and the start or the end of a process that writes.
const childProcess = require("node:child_process");
const fs = require("node:fs");
const { subscribe } = require("node:diagnostics_channel");

let left = Infinity;
subscribe("http.server.request.start", () => (left = Number(process.env.KILL_AT_STEP)));

function step() {
  if (--left === 0) process.kill(process.pid, "SIGKILL");
}

const { fsyncSync } = fs;
fs.fsyncSync = (...args) => (step(), fsyncSync(...args), step());

const { spawn } = childProcess;
childProcess.spawn = (program, args, options) => {
  if (!/update-ref|post-receive/.test([program, ...args].join())) return spawn(program, args, options);
  step();
  const child = spawn(program, args, options).on("exit", step);
  step();
  return child;
};
