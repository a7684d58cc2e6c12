import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../src/preview/free-port";
import { print } from "../src/terminal/print";
import { bounded, row, time } from "./measure";
import { addHandle, IDLE, post, startService, untilIndexed, withStore } from "./service";
import { corpus } from "./site";

const [FOLLOWERS, INBOXES] = [5000, 500];
const MAX_WAIT = 120_000;

/** Every tenth is dead: half of those never answer, and half refuse the connection. */
async function startInboxes(
  onDelivery: (inbox: number) => void,
): Promise<{ origins: string[]; servers: Server[] }> {
  const [origins, servers]: [string[], Server[]] = [[], []];
  for (let number = 0; number < INBOXES; number++) {
    const server = createServer((request, response) => {
      if (number % 10 > 0)
        request.resume().on("end", () => (onDelivery(number), response.writeHead(202).end()));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    origins.push(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
    servers.push(server);
  }
  for (const [number, server] of servers.entries()) if (number % 20 === 0) server.close();
  return { origins, servers };
}

export async function followers(): Promise<void> {
  print("One status to 5,000 followers at 500 inboxes, a tenth of them dead");
  const deliveries: number[] = [];
  let lastDelivery = 0;
  const { origins, servers } = await startInboxes((inbox) => {
    deliveries.push(inbox);
    lastDelivery = performance.now();
  });
  const port = await freePort();
  const bare = corpus(1000).installedCopy("--service", String(port));
  addHandle(bare);
  withStore(bare, ({ actors, followers }) => {
    for (let number = 0; number < FOLLOWERS; number++) {
      const origin = origins[number % INBOXES];
      const [account, inbox] = [`${origin}/users/${number}`, `${origin}/inbox`];
      actors.save({
        account,
        handle: `@${number}`,
        name: "",
        url: account,
        inbox,
        sharedInbox: inbox,
        fetchedAt: Date.now(),
      });
      followers.add(account, undefined);
    }
  });
  const service = await startService(bare, port, "--allow-private-addresses");
  await untilIndexed(service);
  await sleep(3000);

  const [start, live] = [performance.now(), INBOXES * 0.9];
  await post(service, 0);
  while (deliveries.length < live && performance.now() - start < MAX_WAIT) await sleep(20);
  await sleep(IDLE);
  if (deliveries.length !== live || new Set(deliveries).size !== live)
    throw new Error(`expected one delivery at each of ${live} inboxes, and there were ${deliveries.length}`);
  row("from the request until every live one has it", time(lastDelivery - start));
  bounded("peak memory", service.megabytes("VmHWM"), " MB", "at most", 250);
  bounded("memory afterwards, with the dead ones queued", service.megabytes("VmRSS"), " MB", "at most", 150);
  for (const server of servers) server.close().closeAllConnections();
  await service.stop();
}
