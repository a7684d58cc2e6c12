import { publishedRoute } from "./routes";
import type { SiteIdentity } from "./site-identity";
import type { Wording } from "./words";

/** The owner, elsewhere. */
export interface SiteLink {
  name: string;
  url: string;
}

export interface Site extends SiteIdentity, Wording {
  /** Whether the service is installed. */
  hasService?: boolean;
  /** The name before the host in its fediverse address, and the accounts that may move here. */
  handle?: string;
  alsoKnownAs?: string[];
  links?: SiteLink[];
  /** The pages from `sources/` that are in its layout. */
  menu?: { name: string; route: string }[];
  /** The routes of the owner's picture, and of the site's icon. */
  avatar?: string;
  icon: string;
  /** Those of `OPTIONAL_ROUTES` at which the owner has a file or a page of their own. */
  replaced: string[];
}

export function urlOf(site: Site, route: string): string {
  return site.url + publishedRoute(site.permalinks, route);
}

/** The path that the site lives below, such as `/notes`, or nothing. */
export function basePathOf(url: string): string {
  const start = url.indexOf("/", url.indexOf("//") + 2);
  return start < 0 ? "" : url.slice(start);
}
