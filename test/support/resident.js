import { execFileSync, spawn } from "node:child_process";
import { closeSync, openSync, read, readFileSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/** Opens both ends of a named pipe, since Node cannot wait synchronously on its own pipes. */
function openEnds(path) {
  // Opening one end waits until the other is open.
  const both = openSync(path, "r+");
  const ends = { reading: openSync(path, "r"), writing: openSync(path, "w") };
  closeSync(both);
  return ends;
}

/**
 * A long-lived process that runs one job after another, and ends with this worker. It reads commands on descriptor 3,
 * writes the files `stdout` and `stderr` in its `home`, and reports each job's exit status on descriptor 4.
 */
export class Resident {
  hasCrashed = false;
  #orders;
  #statuses;
  #answer = Buffer.alloc(8);

  constructor(home, command, args, env) {
    this.home = home;
    execFileSync("mkfifo", ["orders", "statuses"], { cwd: home });
    const [orders, statuses] = ["orders", "statuses"].map((name) => openEnds(join(home, name)));
    const outputs = ["stdout", "stderr"].map((name) => openSync(join(home, name), "a"));
    const itsEnds = [...outputs, orders.reading, statuses.writing];
    spawn(command, args, { cwd: home, env, stdio: ["ignore", ...itsEnds] }).unref();
    itsEnds.forEach((descriptor) => closeSync(descriptor));
    [this.#orders, this.#statuses] = [orders.writing, statuses.reading];
  }

  /** Returns `{ status, stdout, stderr, output }`. */
  run(order) {
    writeSync(this.#orders, order);
    return this.#result(readSync(this.#statuses, this.#answer));
  }

  /** Like `run`, without blocking servers in this process. */
  async start(order) {
    writeSync(this.#orders, order);
    return this.#result((await promisify(read)(this.#statuses, this.#answer)).bytesRead);
  }

  #result(length) {
    const [stdout, stderr] = ["stdout", "stderr"].map((name) => readFileSync(join(this.home, name), "utf8"));
    this.hasCrashed = length === 0;
    if (this.hasCrashed) throw new Error(`the process in ${this.home} has crashed: ${stdout}${stderr}`);
    const status = Number(this.#answer.toString("latin1", 0, length));
    return { status, stdout, stderr, output: stdout + stderr };
  }
}
