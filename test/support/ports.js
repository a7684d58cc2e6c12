// The system may offer the same free port twice before either is used, and a Caddy that forwards to its own port hangs.
// So each worker counts through ports of its own, below those that the system hands out.
import { randomInt } from "node:crypto";
import { createServer } from "node:net";

const [FIRST, PER_WORKER, MAX_WORKERS] = [11_000, 500, 40];
const start = FIRST + (Number(process.env.VITEST_POOL_ID ?? 0) % MAX_WORKERS) * PER_WORKER;
/** Two runs on one machine seldom meet. */
let next = randomInt(PER_WORKER);

function isFree(port) {
  return new Promise((resolve) => {
    const server = createServer().on("error", () => resolve(false));
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
}

export async function freePort() {
  for (let tries = 0; tries < PER_WORKER; tries++) {
    const port = start + (next++ % PER_WORKER);
    if (await isFree(port)) return port;
  }
  throw new Error(`no port is free from ${start} on`);
}
