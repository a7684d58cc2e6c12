import { oneLine } from "../../../model/decode";
import { utcDateTime } from "../../../model/time";
import { excerpt } from "../../../render/text/excerpt";
import type { StoredNotification } from "../../store/notifications";
import { filteredPage } from "../../store/paging";
import type { StoredPost } from "../../store/posts";
import type { ResponseState, StoredResponse } from "../../store/responses";
import type { Tables } from "../../store/store";
import { timeOfKey } from "../../store/time-keys";
import type { InboxCard, InboxList, Page, ReactionGroup } from "../../wire/inbox";
import { wordsOf } from "../reading/post-text";
import type { PostViews } from "../reading/post-views";
import { isPublishable } from "../responses/intake";
import type { ResponseListing } from "../responses/listing";
import type { Rules } from "../responses/rules";

const NAMED = 5;
const LABEL_LENGTH = 120;

type Decidable = Pick<InboxCard, "waiting" | "published" | "unpublishable">;

function pageOf<Row>(
  rows: readonly Row[],
  limit: number,
  cursorOf: (row: Row) => string | number,
  cardOf: (row: Row) => InboxCard | undefined,
): Page<InboxCard> {
  const last = rows.length < limit ? undefined : rows.at(-1);
  return { items: rows.flatMap((it) => cardOf(it) ?? []), next: last && String(cursorOf(last)) };
}

/** Notifications and responses together, in lists that no crowd of likes can bury a reply in. */
export class Inbox {
  constructor(
    private readonly store: Tables<"notifications" | "responses" | "posts" | "actors">,
    private readonly rules: Rules,
    private readonly views: PostViews,
    private readonly listing: ResponseListing,
  ) {}

  /** Newest first. `from` is the `next` of the page before. */
  page(list: InboxList, limit: number, from?: string): Page<InboxCard> {
    const before = from ? Number(from) : undefined;
    if (list === "talk" || list === "messages") return this.talk(limit, before, list === "messages");
    if (list === "applause") return this.applause(limit, before);
    const state = list.startsWith("waiting") ? "waiting" : "approved";
    return list.endsWith("Posts") ? this.posts(state, limit, from) : this.reactions(state, limit, before);
  }

  countWaiting(): number {
    return this.listing.countWaiting() - this.store.responses.countWaitingUnpublishable();
  }

  markRead(ids: readonly number[], applauseUpTo = 0): void {
    const { notifications } = this.store;
    this.store.transaction(() => {
      for (const id of ids) notifications.markGroupRead(id);
      notifications.markApplauseRead(applauseUpTo);
    });
  }

  private talk(limit: number, before: number | undefined, onlyMessages: boolean): Page<InboxCard> {
    const { notifications, responses } = this.store;
    const found = filteredPage(
      { limit, before },
      (it) => notifications.pageOfTalk(it, onlyMessages),
      (it) => !this.isMuted(it),
    );
    return pageOf(
      found,
      limit,
      ({ id }) => id,
      ({ id, key, kind, isRead, actorId, postId, about, text }) => ({
        ...{ key, kind, text, count: 1, time: utcDateTime(timeOfKey(id)), unreadId: isRead ? undefined : id },
        accounts: actorId === undefined ? [] : [this.views.account(actorId)],
        ...this.written(postId, about),
        ...this.decidable(responses.get(key)),
      }),
    );
  }

  private applause(limit: number, before: number | undefined): Page<InboxCard> {
    const groups = this.store.notifications.applause(limit, before);
    return pageOf(
      groups,
      limit,
      ({ newest }) => newest[0]?.id ?? 0,
      ({ newest, count, isRead }) => {
        const heard = newest.filter((it) => !this.isMuted(it));
        if (!heard[0]) return undefined;
        const [{ kind, about = "" }, { id }] = [heard[0], newest[0] ?? heard[0]];
        const time = utcDateTime(timeOfKey(id));
        return {
          ...{ key: `${kind} ${about || time.slice(0, 10)}`, kind, time, unreadId: isRead ? undefined : id },
          count: count - newest.length + heard.length,
          accounts: heard.map(({ actorId }) => this.views.account(actorId)),
          about: this.labelled(this.store.posts.own(about)),
          ...(kind !== "follow" && this.decidableGroup({ kind: kind === "like" ? kind : "boost", about })),
        };
      },
    );
  }

  private posts(state: ResponseState, limit: number, from: string | undefined): Page<InboxCard> {
    const [time, key = ""] = from?.split(" ") ?? [];
    const found = this.store.responses.newestPosts(
      state,
      limit,
      time ? { publishedAt: Number(time), key } : undefined,
    );
    return pageOf(
      found,
      limit,
      (it) => `${it.publishedAt} ${it.key}`,
      (response) => {
        const { key, kind, isPublic, published: time, authorId, postId, status } = response;
        if (isPublishable(response) && !this.listing.about(status)) return undefined;
        return {
          ...{
            key,
            kind: isPublic ? kind : "message",
            time,
            count: 1,
            accounts: [this.views.account(authorId)],
          },
          ...this.written(postId, status),
          ...this.decidable(response),
        };
      },
    );
  }

  private reactions(state: ResponseState, limit: number, before: number | undefined): Page<InboxCard> {
    const { responses, posts } = this.store;
    return pageOf(
      responses.reactionGroups(state, limit, before),
      limit,
      ({ upTo }) => upTo,
      (group) => {
        const { kind, about } = group;
        const newest = responses.reactionKeys(group, state, NAMED).flatMap((key) => responses.get(key) ?? []);
        const part = this.decidableGroup(group)[state === "waiting" ? "waiting" : "published"];
        if (!part || !newest[0]) return undefined;
        return {
          ...{ key: `${kind} ${about}`, kind, time: newest[0].published, count: part.count },
          accounts: newest.map(({ authorId }) => this.views.account(authorId)),
          about: this.labelled(posts.own(about)),
          [state === "waiting" ? "waiting" : "published"]: part,
        };
      },
    );
  }

  /** What it answers may be another reader's reply, below the status that it is about. */
  private written(postId: number | undefined, about = ""): Pick<InboxCard, "post" | "about"> {
    const { posts } = this.store;
    const stored = postId === undefined ? undefined : posts.get(postId);
    const parent = stored?.parent === undefined ? undefined : this.views.find(stored.parent);
    return { post: stored && this.views.post(stored), about: this.labelled(parent ?? posts.own(about)) };
  }

  private labelled(stored: StoredPost | undefined): InboxCard["about"] {
    const post = stored && this.views.post(stored);
    if (!post) return undefined;
    const words = post.summary || post.title || wordsOf(post) || post.attachments?.[0]?.description;
    return { id: post.id, label: excerpt(oneLine(words || post.url), LABEL_LENGTH) };
  }

  private decidable(response: StoredResponse | undefined): Decidable {
    if (!response) return {};
    const { shortId: selection, state, status } = response;
    if (!isPublishable(response) || !this.listing.about(status)) return { unpublishable: selection };
    return { [state === "waiting" ? "waiting" : "published"]: { selection, count: 1 } };
  }

  private decidableGroup({ kind, about }: Omit<ReactionGroup, "upTo">): Decidable {
    if (!this.listing.about(about)) return {};
    const [waiting, published] = (["waiting", "approved"] as const).map((state) => {
      const { count, upTo } = this.store.responses.countReactions({ kind, about }, state);
      return upTo === undefined ? undefined : { selection: { kind, about, upTo }, count };
    });
    return { waiting, published };
  }

  private isMuted({ actorId }: StoredNotification): boolean {
    const person = actorId === undefined ? undefined : this.store.actors.withId(actorId);
    return person !== undefined && this.rules.mutes(person);
  }
}
