import type { SiteLink } from "./site";

/** The hook leaves this file in a site that has a handle. It tells the web server and the service so. */
export const ACCOUNT_FILE = ".status-git-account.json";

/** The approved responses. Its one commit has no parent, so what leaves it is in no history. */
export const RESPONSES_REF = "refs/status-git/responses";

/** When more statuses than this go at once, the service waits for the owner before it tells anyone. */
export const MAX_UNCONFIRMED_DELETIONS = 20;

/** The site as an account that others can follow. */
export interface Account {
  handle: string;
  name: string;
  description?: string;
  /** A route. */
  avatar?: string;
  links: SiteLink[];
  alsoKnownAs: string[];
  /** The IRIs of the pinned statuses. */
  pinned: string[];
}

/** Such as `@ann@status.example`. */
export function wholeHandle(handle: string, siteUrl: string): string {
  return `@${handle}@${new URL(siteUrl).host}`;
}
