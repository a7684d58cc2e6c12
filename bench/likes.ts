import { setTimeout as sleep } from "node:timers/promises";
import { responseKey } from "../src/service/store/response-keys";
import type { Store } from "../src/service/store/store";
import { print } from "../src/terminal/print";
import { NEWEST } from "./corpus";
import { bounded, expecting, row, run } from "./measure";
import { deliverAll, type Actor, type Peers } from "./peers";
import { startRecipient, type Recipient } from "./recipient";
import { startSnac } from "./snac";

const [WARM_UP, ROUNDS, LIKES_IN_A_ROUND] = [200, 4, 500];
const STORED = { responses: 100_000, actors: 50_000, hosts: 1000 };
const DELETES = 500;
/** A fetch that was put off until after the answer must count too. */
const LATE_FETCHES = 2000;

interface Cost {
  cpuTime: number;
  fetches: number;
}

/** One in twenty is a reply, and each actor has responded twice. Their hosts cannot exist. */
function storeResponses({ actors, responses }: Store, statuses: string[], publicKey: string): void {
  for (let number = 0; number < STORED.responses; number++) {
    const [name, host] = [`reader${number % STORED.actors}`, `host${number % STORED.hosts}.example`];
    const account = `https://${host}/users/${name}`;
    const author = { account, handle: `@${name}@${host}`, name, url: account };
    const inboxes = { inbox: `${account}/inbox`, sharedInbox: `https://${host}/inbox` };
    if (number < STORED.actors)
      actors.save({ ...author, ...inboxes, keyId: `${account}#key`, publicKey, fetchedAt: Date.now() });
    const kind = number % 20 === 0 ? "reply" : number % 5 === 0 ? "boost" : "like";
    const status = statuses[Math.floor((number / STORED.responses) * statuses.length)] ?? "";
    const [source, isReply] = [`${account}/${number}`, kind === "reply"];
    const published = new Date(NEWEST + number * 1000).toISOString();
    const text = isReply ? `Reply number ${number}.` : "";
    responses.put(
      isReply ? responseKey(source) : responseKey(account, kind, status),
      { kind, via: "activitypub", status, source, url: source, author, published, text, isPublic: true },
      "waiting",
    );
  }
}

/** From the first like until the last is verified and stored. */
async function costOfLikes(recipient: Recipient, actors: readonly Actor[], peers: Peers): Promise<Cost> {
  const likes = actors.map((actor) => ({ actor, fields: { type: "Like", object: recipient.post } }));
  const expected = recipient.countReceived() + likes.length;
  const before = { cpuTime: recipient.cpuTime(), fetches: peers.requests };
  // One at a time, as snac2 loses a few of those that arrive together.
  await deliverAll(recipient.inbox, likes, 1);
  await recipient.settle(expected);
  const cost = { cpuTime: recipient.cpuTime() - before.cpuTime, fetches: peers.requests - before.fetches };
  const stored = recipient.countReceived();
  if (stored !== expected) throw new Error(`${recipient.inbox.url} has ${stored} likes of ${expected}`);
  return cost;
}

/** What one like costs each recipient. They get the same likes and take turns, after the same warm-up. */
async function raceOnLikes(recipients: readonly Recipient[], peers: Peers): Promise<Cost[]> {
  const warmUp = peers.newActors(WARM_UP);
  for (const recipient of recipients) await costOfLikes(recipient, warmUp, peers);
  const entries = recipients.map((recipient) => ({ recipient, cpuTime: 0, fetches: 0 }));
  for (let round = 0; round < ROUNDS; round++) {
    const actors = peers.newActors(LIKES_IN_A_ROUND);
    for (const entry of entries) {
      const { cpuTime, fetches } = await costOfLikes(entry.recipient, actors, peers);
      entry.cpuTime += cpuTime / (ROUNDS * LIKES_IN_A_ROUND);
      entry.fetches += fetches / (ROUNDS * LIKES_IN_A_ROUND);
    }
  }
  return entries;
}

function describe({ cpuTime, fetches }: Cost): string {
  return `${cpuTime.toFixed(2)} ms of CPU, ${fetches.toFixed(2)} fetches`;
}

async function strangersDeletes(recipient: Recipient, peers: Peers, when: string): Promise<void> {
  const objects = {
    "an account": ({ id }: Actor) => id,
    "a post": ({ id }: Actor) => ({ id: `${id}/note`, type: "Tombstone" }),
  };
  for (const [kind, objectOf] of Object.entries(objects)) {
    const deletes = peers
      .newActors(DELETES)
      .map((actor) => ({ actor, fields: { type: "Delete", object: objectOf(actor) } }));
    const [stored, fetches, cpuBefore] = [recipient.countReceived(), peers.requests, recipient.cpuTime()];
    await deliverAll(recipient.inbox, deletes);
    const cpuTime = (recipient.cpuTime() - cpuBefore) / DELETES;
    await sleep(LATE_FETCHES);
    if (recipient.countReceived() !== stored) throw new Error("a stranger's Delete has removed a response");
    row(`of ${kind}, ${when}`, `${cpuTime.toFixed(2)} ms of CPU`);
    bounded("  fetches", peers.requests - fetches, "", "at most", 0);
  }
}

export async function likesAndDeletes(peers: Peers): Promise<void> {
  print("A like from a new actor");
  const [snac, empty] = [await startSnac(), await startRecipient()];
  const full = await startRecipient((store, statuses) =>
    storeResponses(store, statuses, peers.newActor().publicKeyPem),
  );
  expecting("wait for you: 100,000", full.command("account"));
  run("sync", []);
  const [ofSnac, ofEmpty, ofFull] = (await raceOnLikes([snac, empty, full], peers)) as [Cost, Cost, Cost];
  await snac.stop();
  row("snac2", describe(ofSnac));
  row("the service", describe(ofEmpty));
  bounded("  against snac2", ofEmpty.cpuTime / ofSnac.cpuTime, "×", "at most", 5);
  row("with 100,000 responses stored", describe(ofFull));
  bounded("  against none stored", ofFull.cpuTime / ofEmpty.cpuTime, "×", "at most", 1.5);

  print("\nA stranger's Delete");
  await strangersDeletes(empty, peers, "with only those likes stored");
  await strangersDeletes(full, peers, "with 100,000 more");
  await Promise.all([empty.stop(), full.stop()]);
}
