import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { codeOf, UserError } from "../model/problem";
import type { Location } from "../settings/locate";
import type { Flags } from "../settings/settings";
import { Announcer } from "./announcing/announcer";
import { createApp } from "./api/app";
import { log } from "./shared/log";
import { recheckResponses } from "./responses/recheck";
import { openService } from "./service";
import { lockRepository } from "./single-instance";
import { keepTime } from "./core/scheduler";

/** How long a stop waits for requests that are still arriving. */
const GRACE = 10_000;

/** Serves until it is told to stop, and then finishes what it has begun. */
export async function runService(location: Location, flags: Flags): Promise<void> {
  await lockRepository(location.gitDirectory);
  const service = await openService(location, flags, log);
  const { site, gate, uploads, attempts, moderation, courier } = service;
  const port = site.settings.servicePort;
  if (port === undefined)
    throw new UserError(
      "no port is set. Pass --service-port PORT, or run status-git install with --service PORT.",
    );
  const announcer = new Announcer(service);
  await announcer.open();
  const listener = getRequestListener(createApp(service).fetch, { overrideGlobalObjects: false });
  const server = createServer((request, response) => void listener(request, response)).listen(
    port,
    "127.0.0.1",
  );
  // The web server closes idle connections. If we did, it could be sending a request on one just then, and answer 502.
  server.keepAliveTimeout = 0;
  await once(server, "listening").catch((error: unknown) => {
    throw codeOf(error) === "EADDRINUSE"
      ? new UserError(`port ${port} is in use. Stop what uses it, or choose another.`)
      : error;
  });

  const stopping = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stopping.abort());
  log(`listening on 127.0.0.1:${(server.address() as AddressInfo).port} for ${site.url}`);
  const tidy = async (): Promise<void> => {
    gate.access.list(log);
    uploads.tidy();
    attempts.tidy();
    moderation.tidy();
    await recheckResponses(service);
    // A push would see to this, but a site may get none.
    await location.repository.attempt(["gc", "--auto", "--quiet"]);
  };
  courier.start();
  const keeping = Promise.all([keepTime(site, tidy, stopping.signal), announcer.run(stopping.signal)]);

  await once(stopping.signal, "abort");
  const closed = once(server.close(), "close");
  // A connection that is kept alive would hold the server open after its answer.
  const sweeping = setInterval(() => server.closeIdleConnections(), 50);
  const cutting = setTimeout(() => void site.idle().then(() => server.closeAllConnections()), GRACE);
  await Promise.all([closed, keeping, courier.stop()]);
  await site.idle();
  clearInterval(sweeping);
  clearTimeout(cutting);
  log("stopped");
}
