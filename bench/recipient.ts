import { freePort } from "../src/preview/free-port";
import { SERVICE_ROUTES } from "../src/model/service-routes";
import { Ids } from "../src/service/channels/activitypub/ids";
import type { Store } from "../src/service/store/store";
import { posts, type Post } from "./corpus";
import type { Inbox } from "./peers";
import { addHandle, startService, untilIndexed, withStore, type RunningService } from "./service";
import { corpus } from "./site";

const STATUSES = 1000;
const IDS = new Ids("https://status.example");

export const OWNER = IDS.actor;

/** A server with a post that others can like. */
export interface Recipient {
  inbox: Inbox;
  /** The post's id in the fediverse. */
  post: string;
  cpuTime: () => number;
  /** Ends when it has dealt with the first `count` activities that it took. */
  settle: (count: number) => Promise<void>;
  /** How many responses it has stored since its start. */
  countReceived: () => number;
  stop: () => Promise<unknown>;
}

/** Our service, with its start-up work done. `fill` stores earlier responses to the statuses with these IRIs. */
export async function startRecipient(
  fill?: (store: Store, statuses: string[]) => void,
): Promise<Recipient & RunningService> {
  const [port, statuses] = [await freePort(), [...posts(STATUSES)]];
  const bare = corpus(STATUSES).installedCopy("--service", String(port));
  addHandle(bare);
  if (fill)
    withStore(bare, (store) =>
      fill(
        store,
        statuses.map(({ identifier }) => identifier),
      ),
    );
  const service = await startService(bare, port, "--allow-private-addresses");
  await untilIndexed(service);
  const countWaiting = (): number =>
    Number(/wait for you: ([\d,]+)/.exec(service.command("account").output)?.[1]?.replaceAll(",", ""));
  const atStart = countWaiting();
  return {
    ...service,
    inbox: { url: service.origin + SERVICE_ROUTES.inbox, host: new URL(IDS.siteUrl).host },
    post: IDS.note({ identifier: (statuses.at(-1) as Post).identifier, returns: 0 }),
    // It stores an activity before it answers.
    settle: () => Promise.resolve(),
    countReceived: () => countWaiting() - atStart,
  };
}
