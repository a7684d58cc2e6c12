import type { Notifications } from "../../core/notifying/notifications";
import type { PageRequest } from "../../store/paging";
import type { ListedNotification, NotificationKind } from "../../wire/posts";
import { withMilliseconds } from "./attachment-entity";
import { accountId } from "./ids";
import { pageOf } from "./paging";
import { notFound, route, type Call, type Route } from "./route";

interface Needs {
  notifications: Notifications;
}

/** Apps have no type for the service's own notices. */
const TYPES: Partial<Record<NotificationKind, string>> = {
  ...{ mention: "mention", reply: "mention", message: "mention", quote: "mention" },
  ...{ like: "favourite", boost: "reblog", follow: "follow", "follow-request": "follow_request" },
};
const MAX_COUNTED = 100;

/** Apps fail on a mention or a like that has no status, as when that has been deleted. */
function canBeShown({ kind, post, accounts }: ListedNotification): boolean {
  return (
    TYPES[kind] !== undefined && accounts.length > 0 && (post !== undefined || kind.startsWith("follow"))
  );
}

/** A crowd's likes are all about one status, whose reactions are counted once for the whole page. */
function notificationEntities({ entities }: Call, listed: readonly ListedNotification[]): object[] {
  const statuses = new Map<string | undefined, object>();
  return listed.map(({ id, kind, time, accounts, post }) => {
    if (post && !statuses.has(post.id)) statuses.set(post.id, entities.status(post));
    return {
      ...{ id, type: TYPES[kind], created_at: withMilliseconds(time), group_key: `ungrouped-${id}` },
      account: entities.accountWithId(Number(accounts[0]?.id)),
      status: statuses.get(post?.id) ?? null,
    };
  });
}

/** A type that is not known here is ignored. */
function read({ notifications }: Needs, { given }: Call, page: PageRequest): ListedNotification[] {
  const [wanted, unwanted, from] = [
    given.list("types"),
    given.list("exclude_types"),
    given.text("account_id"),
  ];
  const isWanted = (kind: NotificationKind): boolean => {
    const type = TYPES[kind] ?? "";
    return type !== "" && !unwanted.includes(type) && (wanted.length === 0 || wanted.includes(type));
  };
  return notifications.page(
    page,
    isWanted,
    (it) => canBeShown(it) && (!from || accountId(it.accounts[0]?.id ?? "") === from),
  );
}

export function notificationRoutes(needs: Needs): Route[] {
  const { notifications } = needs;
  const named = ({ id }: Call): ListedNotification => {
    const found = /^\d{1,16}$/.test(id) ? notifications.get(Number(id)) : undefined;
    return found && canBeShown(found) ? found : notFound();
  };
  return [
    route("GET /api/v1/notifications", "read:notifications", (call) =>
      notificationEntities(
        call,
        pageOf(
          call,
          (page) => read(needs, call, page),
          ({ id }) => id,
        ),
      ),
    ),
    route("GET /api/v1/notifications/unread_count", "read:notifications", (call) => ({
      count: read(needs, call, { limit: MAX_COUNTED }).filter(({ isRead }) => !isRead).length,
    })),
    route(
      "GET /api/v1/notifications/:id",
      "read:notifications",
      (call) => notificationEntities(call, [named(call)])[0],
    ),
    route("POST /api/v1/notifications/clear", "write:notifications", () => (notifications.dismiss(), {})),
    route("POST /api/v1/notifications/:id/dismiss", "write:notifications", (call) => {
      notifications.dismiss(Number(named(call).id));
      return {};
    }),
  ].flat();
}
