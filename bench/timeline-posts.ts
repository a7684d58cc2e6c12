// The posts of 1,000 followed accounts. All hosts are ones that cannot exist.
import { createHash } from "node:crypto";
import { utcDateTime } from "../src/model/time";
import { escapeHtml } from "../src/render/text/html";
import { CHANNEL_NAME } from "../src/service/channels/activitypub/note-state";
import type { Store } from "../src/service/store/store";
import type { PostContent } from "../src/service/wire/posts";
import { posts } from "./corpus";

const [FOLLOWED, STRANGERS, HOSTS] = [1000, 5000, 200];
/** With this, 200,000 posts fit into the 30 days for which the service keeps them. */
const INTERVAL = 12_000;
const TEXTS = [...posts(1000)].map(({ text }) =>
  text
    .split("\n\n")
    .map((paragraph) => `<p>${escapeHtml(paragraph)}</p>`)
    .join(""),
);

interface Author {
  id: number;
  account: string;
  isMuted: boolean;
}

/** One account in fifty is muted by name, and so is one whole host. */
function storeAuthor({ actors, follows, rules }: Store, number: number): Author {
  const [name, host] = [`writer${number}`, `host${number % HOSTS}.example`];
  const [account, handle] = [`https://${host}/users/${name}`, `@${name}@${host}`];
  const person = { account, handle, name: `Writer ${number}`, url: `https://${host}/@${name}` };
  actors.save({
    ...{ ...person, inbox: `${account}/inbox`, sharedInbox: `https://${host}/inbox`, fetchedAt: Date.now() },
    profile: {
      summary: TEXTS[number % TEXTS.length],
      avatar: `https://${host}/avatars/${number}.png`,
      header: `https://${host}/headers/${number}.png`,
    },
  });
  if (number < FOLLOWED) follows.set(account, { channel: CHANNEL_NAME, isAccepted: true });
  const mute = number % HOSTS === 7 ? host : number % 50 === 0 ? handle : undefined;
  if (mute) rules.setMuted(mute, true);
  return { id: actors.idOf(person), account, isMuted: mute !== undefined };
}

/** One in four has up to four pictures, one in twenty a warning, and one in fifty a poll. */
function contentOf(url: string, chance: number): PostContent {
  const pictures = Array.from({ length: chance % 4 === 0 ? 1 + ((chance >> 8) % 4) : 0 }, (_, number) => ({
    ...{ kind: "image" as const, url: `${url}/${number}.jpg`, mediaType: "image/jpeg" },
    ...{ description: "A ferry at the pier, in the evening drizzle.", width: 1600, height: 1200 },
  }));
  const options = ["By ferry", "By rail", "On foot"].map((name) => ({ name, votes: 12 }));
  return {
    visibility: "public",
    html: TEXTS[chance % TEXTS.length] ?? "",
    language: "en",
    attachments: pictures,
    summary: chance % 20 === 1 ? "Food" : undefined,
    poll: chance % 50 === 2 ? { options, isMultiple: false } : undefined,
  };
}

/**
 * Stores `count` posts, and returns the ids that the timeline should show, newest first. One entry in five is a boost
 * of a stranger's post, and both of these count. Of the others, one in ten answers the one before it.
 */
export function storeTimeline(store: Store, count: number): number[] {
  const authors = Array.from({ length: FOLLOWED + STRANGERS }, (_, number) => storeAuthor(store, number));
  const [now, shown] = [Date.now(), [] as number[]];
  let previous: string | undefined;
  for (let left = count; left > 0; left--) {
    const dice = createHash("md5").update(String(left)).digest();
    const [kind, chance] = [dice.readUInt16BE(0), dice.readUIntBE(2, 3)];
    const followed = authors[dice.readUInt32BE(8) % FOLLOWED] as Author;
    const isBoost = kind % 5 === 0 && left > 1;
    const writer = isBoost ? (authors[FOLLOWED + (dice.readUInt32BE(12) % STRANGERS)] as Author) : followed;
    const [iri, published] = [`${writer.account}/statuses/${left}`, utcDateTime(now - left * INTERVAL)];
    let id = store.posts.add({
      ...{ iri, url: iri.replace("/users/", "/@"), authorId: writer.id, published },
      parent: kind % 50 < 5 && !isBoost ? previous : undefined,
      content: contentOf(iri, chance),
    });
    if (isBoost) {
      const boost = `${followed.account}/boosts/${left--}`;
      id = store.posts.add({ iri: boost, authorId: followed.id, published, boostedId: id });
    } else previous = iri;
    store.posts.addToTimeline(id);
    if (!followed.isMuted && !writer.isMuted) shown.push(id);
  }
  return shown.reverse();
}
