import { setTimeout as sleep } from "node:timers/promises";
import type { ListedResponse } from "../src/service/wire/listed-response";
import { print } from "../src/terminal/print";
import { likesAndDeletes } from "./likes";
import { bounded, expecting, row, time } from "./measure";
import { deliverAll, Peers, type Activity, type Actor } from "./peers";
import { OWNER, startRecipient } from "./recipient";
import { IDLE, type RunningService } from "./service";

const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
/** A hundred of these make 2,000 likes, 500 boosts and 300 replies, well mixed. */
const MIX = Object.entries({ like: 20, boost: 5, reply: 3 }).flatMap(([kind, count]) =>
  Array<string>(count).fill(kind),
);

interface Response extends Activity {
  /** What the list of responses must have for it. */
  line: string;
}

function responseTo(post: string, actor: Actor, kind: string, isPublic = true): Response {
  const to = [isPublic ? PUBLIC : OWNER];
  const note = { id: `${actor.id}/note`, type: "Note", attributedTo: actor.id, inReplyTo: post, to };
  const fields =
    kind === "reply"
      ? { type: "Create", to, object: { ...note, content: "<p>Well said, and <b>thank you</b>.</p>" } }
      : { type: kind === "like" ? "Like" : "Announce", to, object: post };
  return { actor, fields, line: `${actor.id} ${kind} ${isPublic}` };
}

function ensureListed(service: RunningService, state: string, responses: readonly Response[]): void {
  const listed = JSON.parse(service.command("responses", state, "--json").output) as ListedResponse[];
  const lines = new Set(listed.map(({ author, kind, isPublic }) => `${author.account} ${kind} ${isPublic}`));
  const missing = responses.filter(({ line }) => !lines.has(line)).length;
  if (missing > 0 || listed.length !== responses.length)
    throw new Error(
      `of ${responses.length} responses, ${missing} are not among the ${listed.length} ${state}`,
    );
}

async function popularPost(peers: Peers): Promise<void> {
  print("One post gets 2,000 likes, 500 boosts, 300 replies and a direct message");
  const service = await startRecipient();
  const inPublic = Array.from({ length: 100 }, () => MIX)
    .flat()
    .map((kind) => responseTo(service.post, peers.newActor(), kind));
  // Last, where a flood would crowd it out.
  const all = [...inPublic, responseTo(service.post, peers.newActor(), "reply", false)];

  const [start, cpuBefore] = [performance.now(), service.cpuTime()];
  await deliverAll(service.inbox, all);
  const [elapsed, cpuTime] = [performance.now() - start, service.cpuTime() - cpuBefore];
  ensureListed(service, "waiting", all);
  row("until all are answered", time(elapsed));
  row("CPU time", time(cpuTime));
  row("fetches for each activity", (peers.requests / all.length).toFixed(2));

  const approval = expecting("published 2,800 responses", service.command("responses", "approve", "--all"));
  ensureListed(service, "approved", inPublic);
  row("responses approve --all", time(approval.milliseconds));
  await sleep(IDLE);
  bounded("peak memory", service.megabytes("VmHWM"), " MB", "at most", 250);
  bounded("memory when idle", service.megabytes("VmRSS"), " MB", "at most", 200);
  await service.stop();
}

export async function popular(): Promise<void> {
  const peers = new Peers();
  await peers.start();
  await popularPost(peers);
  print("");
  await likesAndDeletes(peers);
  peers.stop();
}
