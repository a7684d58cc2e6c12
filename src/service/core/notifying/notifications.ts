import { utcDateTime } from "../../../model/time";
import type { StoredNotification } from "../../store/notifications";
import { filteredPage, type PageRequest } from "../../store/paging";
import type { Tables } from "../../store/store";
import { timeOfKey } from "../../store/time-keys";
import type { ListedNotification, NotificationKind } from "../../wire/posts";
import type { PostViews } from "../reading/post-views";
import { isPublishable } from "../responses/intake";
import type { Rules } from "../responses/rules";

/** How many of a group are named. */
const NAMED = 5;

/** Notifications as the owner is shown them. */
export class Notifications {
  constructor(
    private readonly store: Tables<"notifications" | "posts" | "responses" | "actors">,
    private readonly rules: Rules,
    private readonly views: PostViews,
  ) {}

  /** The unread and then the newest, with the likes of each post as one, and its boosts too. The muted are left out. */
  grouped(limit: number, before?: number): ListedNotification[] {
    const { notifications } = this.store;
    for (let wanted = limit; ; wanted *= 4) {
      const groups = notifications.groups(wanted, before);
      const shown = groups.flatMap((group) => {
        const newest = notifications.newestIn(group, NAMED);
        const heard = newest.filter((it) => !this.isMuted(it));
        const count = group.count - newest.length + heard.length;
        return heard.length > 0 ? this.describe(heard, count) : [];
      });
      if (shown.length >= limit || groups.length < wanted)
        return shown.slice(0, limit).sort((a, b) => Number(b.id) - Number(a.id));
    }
  }

  /** Each by itself, newest first. Those from someone who has been muted since are left out. */
  page(
    page: PageRequest,
    isWanted: (kind: NotificationKind) => boolean,
    keep: (notification: ListedNotification) => boolean,
  ): ListedNotification[] {
    const { notifications } = this.store;
    const shown = new Map<number, ListedNotification>();
    const isShown = (stored: StoredNotification): boolean => {
      if (shown.size >= page.limit || !isWanted(stored.kind) || this.isMuted(stored)) return false;
      const listed = this.describe([stored], 1);
      if (keep(listed)) shown.set(stored.id, listed);
      return shown.has(stored.id);
    };
    return filteredPage(page, (it) => notifications.page(it), isShown).flatMap(
      ({ id }) => shown.get(id) ?? [],
    );
  }

  get(id: number): ListedNotification | undefined {
    const stored = this.store.notifications.get(id);
    return stored && this.describe([stored], 1);
  }

  countUnread(): number {
    return this.store.notifications.countUnreadGroups();
  }

  /** What has joined a group since it was listed stays unread. */
  markRead(listed: readonly ListedNotification[]): void {
    this.store.transaction(() =>
      listed.forEach(({ id }) => this.store.notifications.markGroupRead(Number(id))),
    );
  }

  markReadUpTo(id: number): void {
    this.store.notifications.markReadUpTo(id);
  }

  private isMuted({ actorId }: StoredNotification): boolean {
    const person = actorId === undefined ? undefined : this.store.actors.withId(actorId);
    return person !== undefined && this.rules.mutes(person);
  }

  /** With no `id`, all that came from other people. */
  dismiss(id?: number): void {
    this.store.notifications.dismiss(id);
  }

  private describe(newestFirst: readonly StoredNotification[], count: number): ListedNotification {
    const { posts, responses } = this.store;
    const { id, key, kind, isRead, postId, about, text } = newestFirst[0] as StoredNotification;
    const post = postId === undefined ? about && posts.own(about) : posts.get(postId);
    const response = count === 1 ? responses.get(key) : undefined;
    return {
      id: String(id),
      kind,
      time: utcDateTime(timeOfKey(id)),
      isRead,
      count,
      accounts: newestFirst.flatMap(({ actorId }) =>
        actorId === undefined ? [] : this.views.account(actorId),
      ),
      post: post ? this.views.post(post) : undefined,
      text: count === 1 ? text : undefined,
      waitsAs: response?.state === "waiting" && isPublishable(response) ? response.shortId : undefined,
    };
  }
}
