// What this server does not have. Apps take an empty list for a feature that is unused, and a 404 for a fault.
import { invalid } from "../../http/http-error";
import { notFound, route, type Route } from "./route";

const EMPTY_LISTS: [Route["scope"], string[]][] = [
  [
    "public",
    ["v1/custom_emojis", "v1/instance/rules", "v1/instance/peers", "v1/instance/activity", "v1/directory"],
  ],
  ["public", ["v1/trends", "v1/trends/tags", "v1/trends/statuses", "v1/trends/links"]],
  // These would be the blocks of a server's moderators. The owner's own are private.
  ["public", ["v1/instance/domain_blocks"]],
  ["read:accounts", ["v1/announcements", "v1/suggestions", "v2/suggestions", "v1/endorsements"]],
  ["read:accounts", ["v1/featured_tags", "v1/featured_tags/suggestions", "v1/accounts/:id/featured_tags"]],
  ["read:follows", ["v1/followed_tags"]],
  ["read:lists", ["v1/lists", "v1/accounts/:id/lists"]],
  ["read:filters", ["v1/filters", "v2/filters"]],
];

const REFUSED: [request: string, Route["scope"], feature: string][] = [
  ["POST /api/v1/lists", "write:lists", "lists"],
  ["POST /api/v1/filters", "write:filters", "filters"],
  ["POST /api/v2/filters", "write:filters", "filters"],
  ["POST /api/v1/tags/:id/follow", "write:follows", "following of hashtags"],
  ["POST /api/v1/featured_tags", "write:accounts", "featured hashtags"],
  ["POST /api/v1/accounts/:id/note", "write:accounts", "notes on accounts"],
  ["POST /api/v1/statuses/:id/mute", "write:mutes", "muting of conversations"],
  ["POST /api/v1/reports", "write:reports", "moderators to report to"],
];

export function leftOutRoutes(): Route[] {
  return [
    ...EMPTY_LISTS.flatMap(([scope, paths]) =>
      paths.map((path) => route(`GET /api/${path}`, scope, () => [])),
    ),
    ...REFUSED.map(([request, scope, feature]) =>
      route(request, scope, () => invalid(`this site has no ${feature}.`)),
    ),
    route("GET /api/v1/instance/translation_languages", "public", () => ({})),
    route("GET /api/v1/instance/extended_description", "public", () => ({ updated_at: null, content: "" })),
    route("GET /api/v1/accounts/familiar_followers", "read:follows", ({ given }) =>
      given.list("id").map((id) => ({ id, accounts: [] })),
    ),
    route("GET|POST|PUT|DELETE /api/v1/push/subscription", "read:notifications", () =>
      notFound("this site sends no push notifications."),
    ),
  ].flat();
}
