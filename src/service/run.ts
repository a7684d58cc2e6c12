import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { createFilesWith } from "../files/sharing";
import { codeOf, UserError } from "../model/problem";
import { networkPolicy } from "../network/guarded-fetch";
import type { Location } from "../settings/locate";
import { liveBranchOf, readSettings, type Flags } from "../settings/settings";
import { Access } from "./access";
import { createApp } from "./app";
import { Gate } from "./gate";
import { findHook, HookRunner } from "./hook-runner";
import { LiveSite } from "./live-site";
import { log } from "./log";
import { Attempts } from "./micropub/attempts";
import { Uploads } from "./micropub/uploads";
import type { Service } from "./service";
import { StateFolder } from "./state";
import { keepTime } from "./timekeeper";

/** How long a stop waits for requests that are still arriving. */
const GRACE = 10_000;

async function openService(location: Location, flags: Flags): Promise<Service> {
  const { gitDirectory, root } = location;
  if (root !== gitDirectory)
    throw new UserError(
      `${root} has a working tree, which commits would leave behind. Name the bare repository that you push to.`,
    );
  const [settings, branch] = [readSettings(flags, location), liveBranchOf(flags, location)];
  if (settings.sharing.group !== undefined) createFilesWith(settings.sharing.privateMode);
  const state = StateFolder.of(gitDirectory, settings.sharing);
  const hook = new HookRunner(await findHook(location), gitDirectory, branch, flags);
  return {
    site: new LiveSite(gitDirectory, branch, settings, hook),
    gate: new Gate(new Access(state), settings.publicUrl),
    uploads: new Uploads(state, settings.publicUrl),
    attempts: new Attempts(state),
    network: networkPolicy(flags["allow-private-addresses"] === true),
  };
}

/** Serves until it is told to stop, and then finishes what it has begun. */
export async function runService(location: Location, flags: Flags): Promise<void> {
  const service = await openService(location, flags);
  const { site, gate, uploads, attempts } = service;
  const port = site.settings.servicePort;
  if (port === undefined)
    throw new UserError(
      "no port is set. Pass --service-port PORT, or run status-git install with --service PORT.",
    );
  const listener = getRequestListener(createApp(service).fetch, { overrideGlobalObjects: false });
  const server = createServer((request, response) => void listener(request, response)).listen(
    port,
    "127.0.0.1",
  );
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
    // A push would see to this, but a site may get none.
    await location.repository.attempt(["gc", "--auto", "--quiet"]);
  };
  const keeping = keepTime(site, tidy, stopping.signal);

  await once(stopping.signal, "abort");
  const closed = once(server.close(), "close");
  // A connection that is kept alive would hold the server open after its answer.
  const sweeping = setInterval(() => server.closeIdleConnections(), 50);
  const cutting = setTimeout(() => void site.idle().then(() => server.closeAllConnections()), GRACE);
  await Promise.all([closed, keeping]);
  await site.idle();
  clearInterval(sweeping);
  clearTimeout(cutting);
  log("stopped");
}
