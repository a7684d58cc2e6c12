import { publishedRoute } from "./routes";
import type { SiteIdentity } from "./site-identity";
import type { Wording } from "./words";

/** A link to the owner's profile on another site. */
export interface SiteLink {
  name: string;
  url: string;
}

/** A named fact of the profile, such as "Pronouns". Its value is plain text. */
export interface ProfileField {
  name: string;
  value: string;
}

export interface PublishedField extends ProfileField {
  /** The value, with its links. */
  html: string;
  /** Set if the value is one address. */
  url?: string;
}

export interface Site extends SiteIdentity, Wording {
  /** Whether the service is installed. */
  hasService?: boolean;
  /** The user name of the site's fediverse account, and the accounts that may move to it. */
  handle?: string;
  alsoKnownAs?: string[];
  approveFollowers?: boolean;
  indexable?: boolean;
  links?: SiteLink[];
  fields?: PublishedField[];
  /** The pages from `sources/` that use the site's layout. */
  menu?: { name: string; route: string }[];
  /** The routes of the owner's picture, and of the site's icon. */
  avatar?: string;
  icon: string;
  /** The route of the wide picture above the profile. */
  header?: string;
  /** False keeps replies to other people off the home page and the pages behind it. */
  repliesInStream?: boolean;
  /** The routes at which the owner has a file or a page of their own, and we would have one otherwise. */
  replaced: string[];
}

export function urlOf(site: Site, route: string): string {
  return site.url + publishedRoute(site.permalinks, route);
}

/** Returns the path of the site's URL, such as `/notes`, or "" at the root of a host. */
export function basePathOf(url: string): string {
  const start = url.indexOf("/", url.indexOf("//") + 2);
  return start < 0 ? "" : url.slice(start);
}
