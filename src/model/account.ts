import type { PublishedField, SiteLink } from "./site";

/** The hook leaves this file in a site that has a handle. It tells the web server and the service so. */
export const ACCOUNT_FILE = ".status-git-account.json";

/** The approved responses. Its one commit has no parent, so what leaves it is in no history. */
export const RESPONSES_REF = "refs/status-git/responses";

/** In the git directory. The service keeps a line there that says what waits for the owner, and a push prints it. */
export const REMINDER_FILE = "status-git-service/reminder.txt";

/** When more statuses than this go at once, the service waits for the owner before it tells anyone. */
export const MAX_UNCONFIRMED_DELETIONS = 20;

/** Mastodon drops any further ones. */
export const MAX_SHOWN_ATTACHMENTS = 4;

export const TOO_MANY_ATTACHMENTS =
  "Mastodon shows only the first four attachments of a status, so its readers are given a link to the page, which has them all.";

export const NO_HANDLE = 'Add "handle": "NAME" to site.json, and push.';

/** The site as an account that others can follow. */
export interface Account {
  handle: string;
  name: string;
  description?: string;
  /** Routes. */
  avatar?: string;
  header?: string;
  links: SiteLink[];
  fields?: PublishedField[];
  alsoKnownAs: string[];
  /** The IRIs of the pinned statuses. */
  pinned: string[];
  /** Set if a new follower must wait for the owner. */
  approveFollowers?: boolean;
  /** Set if other servers may let anyone search the statuses. */
  indexable?: boolean;
  /** Set if the tags' pages have moved aside for the owner's files. */
  replaced?: string[];
}

/** Such as `@ann@status.example`. */
export function wholeHandle(handle: string, siteUrl: string): string {
  return `@${handle}@${new URL(siteUrl).host}`;
}

/** Tells the line of `REMINDER_FILE` from the other lines that a server prints. */
export function isReminder(line: string): boolean {
  return /^[\d,]+ (?:responses? waits?|follow requests? waits?|notifications? (?:is|are) unread)[;.]/.test(
    line,
  );
}

export const NOT_RUNNING =
  "warning: the service is not running, so nothing is sent or received until it starts. What waits to be sent is kept.";
