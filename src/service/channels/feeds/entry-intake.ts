import { timeIn } from "../../../archive/post";
import { latestOf, utcDateTime } from "../../../model/time";
import type { PostIntake } from "../../core/reading/post-intake";
import { DAY } from "../../shared/durations";
import type { StoredFollow } from "../../store/follows";
import type { Tables } from "../../store/store";
import type { PostContent } from "../../wire/posts";
import { MAX_ENTRIES, type ChangedEntry, type Changes } from "./changes";
import { contentOf, webAddress } from "./entry-content";
import type { Feed, FeedState } from "./feed";

/** How many new entries reach the timeline from one reading. */
const MAX_NEW = { atFirst: 20, later: 100 };
/** An entry dated this long before the last reading is from the archive, as after a blog has changed all its ids. */
const MAX_BACKDATING = 7 * DAY;
const REMEMBERED_FOR = 90 * DAY;

/** No other post can have this IRI, whatever id the entry claims, and it outlasts a move of the feed. */
function iriOf({ actorId }: StoredFollow, key: string): string {
  return `urn:status-git:feed:${actorId}:${key}`;
}

function editTimeOf(
  { entry, datedAt = 0 }: ChangedEntry,
  content: PostContent,
  earlier?: PostContent,
): string | undefined {
  const instant = Math.min(timeIn(entry.edited?.slice(0, 100))?.instant ?? 0, Date.now());
  const declared = instant > Math.max(0, datedAt + 1) ? utcDateTime(instant) : undefined;
  if (!earlier) return declared;
  if (JSON.stringify({ ...earlier, edited: undefined }) === JSON.stringify(content)) return earlier.edited;
  // RSS has no time for an edit, and other feeds often leave theirs as it was.
  return latestOf([earlier.edited, declared]) === earlier.edited ? utcDateTime(Date.now()) : declared;
}

/** Makes the timeline follow the changes of a feed. */
export class EntryIntake {
  constructor(
    private readonly store: Tables<"feedEntries" | "posts">,
    private readonly intake: PostIntake,
  ) {}

  /** Call it in a transaction. */
  apply(follow: StoredFollow<FeedState>, feed: Feed, { changed, returned, dropped, deleted }: Changes): void {
    const { feedEntries, posts } = this.store;
    const [{ actorId, account }, readAt, now] = [follow, follow.state?.readAt, Date.now()];
    const earliest = readAt === undefined ? -Infinity : readAt - MAX_BACKDATING;
    const fresh = changed.filter(({ isNew, datedAt = now }) => isNew && datedAt >= earliest);
    const shown = new Set(fresh.slice(0, readAt === undefined ? MAX_NEW.atFirst : MAX_NEW.later));
    // Oldest first, so that a reply finds its parent, and entries with no date keep their order.
    for (const change of [...changed].reverse()) {
      const earlier = posts.byAuthor(account, iriOf(follow, change.key))?.content;
      if (earlier || shown.has(change)) this.receive(follow, feed, change, earlier);
      feedEntries.set(actorId, change);
    }
    for (const entry of returned) feedEntries.set(actorId, { ...entry, missingSince: undefined });
    for (const entry of dropped) feedEntries.set(actorId, { ...entry, missingSince: now });
    for (const key of deleted) {
      this.intake.remove(account, iriOf(follow, key));
      feedEntries.delete(actorId, key);
    }
    feedEntries.prune(actorId, now - REMEMBERED_FOR, MAX_ENTRIES);
  }

  private receive(follow: StoredFollow, feed: Feed, change: ChangedEntry, earlier?: PostContent): void {
    const { account, handle, name } = follow;
    const { entry, key, datedAt = Infinity } = change;
    const permalink = entry.url ?? (/^https?:/.test(entry.id ?? "") ? entry.id : undefined);
    const url = webAddress(permalink, account) ?? follow.url;
    const [content, answered] = [contentOf(entry, url, feed), webAddress(entry.replyTo, url)];
    this.intake.receive({
      iri: iriOf(follow, key),
      url,
      author: { account, handle, name, url: follow.url },
      published: utcDateTime(Math.max(0, Math.min(datedAt, Date.now()))),
      parent: answered && (this.store.posts.find(answered)?.iri ?? answered),
      content: { ...content, edited: editTimeOf(change, content, earlier) },
    });
  }
}
