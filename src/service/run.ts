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
import { runningBuild } from "./shared/running-build";
import type { ServiceFolder } from "./store/folder";
import { RELOADING } from "./wire/domain";

/** How long a stop waits for requests that are still arriving. */
const GRACE = 10 * SECOND;
const STOP_SIGNALS = ["SIGTERM", "SIGINT"];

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

/** Serves until it is told to stop, and then finishes what it has begun. Returns whether it is to start again, with new settings. */
export async function runService(
  service: Assembled,
  folder: ServiceFolder,
  port: number,
  siteUrl: string,
): Promise<boolean> {
  // Now, before an upgrade can replace the file.
  runningBuild();
  const stopping = new AbortController();
  let reloads = false;
  let commandsStopped: Promise<void> | undefined;
  const stop = (): void => {
    reloads = false;
    stopping.abort();
  };
  await service.prepare();
  const stopCommands = await listenForCommands(folder, async (command, terminal) => {
    if (command.words.join(" ") !== "domain reload") return service.runCommand(command, terminal);
    reloads ||= !stopping.signal.aborted;
    stopping.abort();
    terminal.print(RELOADING);
    // Later commands wait for the new settings.
    commandsStopped ??= stopCommands(GRACE);
  });
  try {
    const [server, answering] = await listen(service.app, port);
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
    log(`listening on 127.0.0.1:${(server.address() as AddressInfo).port} for ${siteUrl}`);
    const stopped = stopping.signal.aborted ? Promise.resolve() : once(stopping.signal, "abort");
    const closing = stopped.then(() => close(server, answering, service.idle));
    // If the work fails, the process must end, and not go on listening without its database.
    await service.work(stopping.signal).finally(() => (stopping.abort(), closing));
  } finally {
    await (commandsStopped ?? stopCommands(GRACE));
  }
  if (reloads) for (const signal of STOP_SIGNALS) process.off(signal, stop);
  return reloads;
}
