// Fills the timeline and the inbox, by the same ways as real use would.
import { setTimeout as sleep } from "node:timers/promises";
import { Ids } from "../src/service/channels/activitypub/ids";
import { MINUTE } from "../src/service/shared/durations";
import type { ListedResponse } from "../src/service/wire/listed-response";
import type { ListedFollow, ListedPost } from "../src/service/wire/posts";
import type { PrivatePostRequest } from "../src/service/wire/private-posts";
import { FEEDS, FOLLOWED } from "./town/people";
import type { Town } from "./town/town";

export interface Owner {
  url: string;
  /** Runs `status-git` in the owner's clone, and returns what it prints. */
  statusGit: (...args: string[]) => Promise<string>;
  /** Gives the running service a command, which is quicker. */
  ask: (words: string[], input?: unknown) => Promise<string>;
}

async function listOf<Item>({ ask }: Owner, ...words: string[]): Promise<Item[]> {
  return JSON.parse(await ask([...words, "--json"])) as Item[];
}

async function fillTimeline(owner: Owner, town: Town): Promise<void> {
  const feeds = Object.keys(FEEDS).map((name) => `${town.origin}/${name}`);
  for (const address of [...FOLLOWED.map((it) => town.actorOf(it)), ...feeds])
    await owner.ask(["follow"], [address]);
  // Acceptances and boosted posts arrive in the background.
  for (const end = Date.now() + MINUTE; Date.now() < end; await sleep(50)) {
    const follows = await listOf<ListedFollow>(owner, "following");
    const posts = await listOf<ListedPost>(owner, "timeline");
    if (follows.every((it) => it.isAccepted) && posts.some((it) => it.boosted)) return;
  }
  throw new Error("the demo's accounts have not answered its service.");
}

/** The responses to the drawing, which the site shows. */
async function publishResponses(owner: Owner, town: Town, drawing: string): Promise<void> {
  const minutesSince = (time: string): number => (Date.now() - Date.parse(time)) / MINUTE;
  const question = await town.tellOwner(
    { by: "pilot", text: "Is that the mail boat?", minutesAgo: minutesSince("2026-03-09T18:40:00+01:00") },
    { inReplyTo: drawing },
  );
  for (const by of town.usernames) await town.react(by, "Like", drawing);
  const waiting = await listOf<ListedResponse>(owner, "responses", "waiting");
  await owner.ask(["responses", "approve", ...waiting.map(({ id }) => id)]);
  const date = "2026-03-09T19:05:00+01:00";
  await owner.statusGit("post", "--date", date, "--reply-to", question.id, "It is, and on time for once.");
}

async function fillInbox(town: Town, inReplyTo: string): Promise<void> {
  await town.followOwner("seals");
  for (const by of ["keeper", "pilot", "bakery", "seals"] as const) await town.react(by, "Like", inReplyTo);
  for (const by of ["library", "seals"] as const) await town.react(by, "Announce", inReplyTo, 50);
  await town.tellOwner(
    { by: "library", minutesAgo: 34, text: "Does it have to be a boat's name? I know a very good comma." },
    { inReplyTo },
  );
  await town.tellOwner(
    { by: "bakery", minutesAgo: 21, text: "The Rising Dough. We will not explain." },
    { inReplyTo },
  );
  await town.tellOwner(
    {
      by: "keeper",
      minutesAgo: 6,
      text: "Barnaby's birthday is on Friday. Cake in the lamp room at seven. Not a word!",
    },
    { isPrivate: true },
  );
}

export async function populate(owner: Owner, town: Town): Promise<void> {
  const [newest = "", drawing = ""] = (await owner.statusGit("list", "--json", "--limit", "2"))
    .split("\n")
    .map((line) => (JSON.parse(line) as { identifier: string }).identifier)
    .map((identifier) => new Ids(owner.url).note({ identifier, returns: 0 }));
  await Promise.all([fillTimeline(owner, town), publishResponses(owner, town, drawing)]);
  for (const by of ["keeper", "pilot"] as const) await town.followOwner(by);
  const text = "For followers only: the spare key to the tide office is under the third lobster pot.";
  const post: PrivatePostRequest = { visibility: "followers", markup: "plain", text, attachments: [] };
  await owner.ask(["private", "post"], post);
  // All so far is old news.
  await owner.ask(["notifications"]);
  await fillInbox(town, newest);
}
