import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import { codeOf, UserError } from "../model/problem";
import { listenForCommands } from "./api/control/socket";
import type { Assembled } from "./assemble";
import { SECOND } from "./shared/durations";
import { log } from "./shared/log";
import type { ServiceFolder } from "./store/folder";

/** How long a stop waits for requests that are still arriving. */
const GRACE = 10 * SECOND;

/** Returns the server, and the answers that are being made. */
async function listen(app: Hono, port: number): Promise<[Server, Set<Promise<void>>]> {
  const [listener, answering] = [
    getRequestListener(app.fetch, { overrideGlobalObjects: false }),
    new Set<Promise<void>>(),
  ];
  const server = createServer((request, response) => {
    const answer = listener(request, response).finally(() => answering.delete(answer));
    answering.add(answer);
  });
  // The web server closes idle connections. If we did, it could be sending a request on one just then, and answer 502.
  server.keepAliveTimeout = 0;
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: unknown) => {
    throw codeOf(error) === "EADDRINUSE"
      ? new UserError(`port ${port} is in use. Stop what uses it, or choose another.`)
      : error;
  });
  return [server, answering];
}

async function close(
  server: Server,
  answering: ReadonlySet<Promise<void>>,
  idle: () => Promise<unknown>,
): Promise<void> {
  const closed = once(server.close(), "close");
  // A connection that is kept alive would hold the server open after its answer.
  const sweeping = setInterval(() => server.closeIdleConnections(), 50);
  const cutting = setTimeout(() => void idle().then(() => server.closeAllConnections()), GRACE);
  await closed;
  clearInterval(sweeping);
  clearTimeout(cutting);
  // A request whose sender has hung up is still carried out.
  await Promise.allSettled(answering);
}

/** Serves until it is told to stop, and then finishes what it has begun. */
export async function runService(
  service: Assembled,
  folder: ServiceFolder,
  port: number,
  siteUrl: string,
): Promise<void> {
  const stopping = new AbortController();
  await service.prepare();
  const stopCommands = await listenForCommands(folder, service.runCommand);
  try {
    const [server, answering] = await listen(service.app, port);
    for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stopping.abort());
    log(`listening on 127.0.0.1:${(server.address() as AddressInfo).port} for ${siteUrl}`);
    const closing = once(stopping.signal, "abort").then(() => close(server, answering, service.idle));
    // If the work fails, the process must end, and not go on listening without its database.
    await service.work(stopping.signal).finally(() => (stopping.abort(), closing));
  } finally {
    await stopCommands(GRACE);
  }
}
