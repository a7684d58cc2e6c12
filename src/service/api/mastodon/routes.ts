import { accountRoutes } from "./account-routes";
import { instanceRoutes } from "./instance-routes";
import { leftOutRoutes } from "./left-out-routes";
import { notificationRoutes } from "./notification-routes";
import { oauthRoutes } from "./oauth-routes";
import { postingRoutes } from "./posting-routes";
import { profileRoutes } from "./profile-routes";
import type { Route } from "./route";
import { searchRoutes } from "./search-routes";
import { statusRoutes } from "./status-routes";
import { timelineRoutes } from "./timeline-routes";

/** The first route that fits answers, so those with a word in the place of an account's id come before the accounts'. */
const GROUPS = [
  ...([instanceRoutes, oauthRoutes, leftOutRoutes, profileRoutes, searchRoutes, accountRoutes] as const),
  ...([postingRoutes, statusRoutes, timelineRoutes, notificationRoutes] as const),
] as const;

/** What every group needs, together. */
export type RouteNeeds = (typeof GROUPS)[number] extends (needs: infer Needs) => Route[] ? Needs : never;

/** Every route of the API, each with the scope that it needs. */
export function allRoutes(needs: RouteNeeds): Route[] {
  return GROUPS.flatMap((group) => group(needs));
}
