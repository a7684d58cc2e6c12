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

  /** The unread and then the newest, with the likes of each post as one, and its boosts too. */
  grouped(limit: number): ListedNotification[] {
    const { notifications } = this.store;
    return notifications
      .groups(limit)
      .map((group) => this.describe(notifications.newestIn(group, NAMED), group.count))
      .sort((a, b) => Number(b.id) - Number(a.id));
  }

  /** Each by itself, newest first. Those from someone who has been muted since are left out. */
  page(page: PageRequest, isWanted: (kind: NotificationKind) => boolean): ListedNotification[] {
    const { notifications, actors } = this.store;
    const isShown = ({ kind, actorId }: StoredNotification): boolean => {
      const person = isWanted(kind) && actorId !== undefined ? actors.withId(actorId) : undefined;
      return isWanted(kind) && !(person && this.rules.mutes(person));
    };
    return filteredPage(page, (it) => notifications.page(it), isShown).map((it) => this.describe([it], 1));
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
