import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { SiteLink } from "../../../model/site";
import { escapeHtml } from "../../../render/text/html";
import type { Relationship } from "../../wire/app-calls";
import type { Emoji, ListedAccount } from "../../wire/posts";
import { accountId, acctOf } from "./ids";

/** What the site knows of an account beyond its profile. Times are in milliseconds. */
export interface AccountFacts {
  acct?: string;
  statuses: number;
  firstPosted?: number;
  lastPosted?: number;
  followers?: number;
  following?: number;
  isIndexable?: boolean;
}

export function emojiEntities(emojis: readonly Emoji[] = []): object[] {
  return emojis.map(({ code, url }) => ({
    shortcode: code,
    url,
    static_url: url,
    visible_in_picker: false,
    category: null,
  }));
}

export function fieldOfLink({ name, url }: SiteLink): { name: string; value: string } {
  return { name, value: `<a href="${escapeHtml(url)}" rel="me noopener">${escapeHtml(url)}</a>` };
}

export function accountEntity(siteUrl: string, account: ListedAccount, facts: AccountFacts): object {
  const { acct = acctOf(account), firstPosted = 0, lastPosted } = facts;
  const missing = siteUrl + SERVICE_ROUTES.missingPicture;
  const { avatar = missing, header = missing, fields = [] } = account;
  return {
    ...{ id: accountId(account.id), username: acct.replace(/@.*/, ""), acct, display_name: account.name },
    ...{ url: account.url, uri: account.account, note: account.summary ?? "" },
    ...{ avatar, avatar_static: avatar, header, header_static: header },
    ...{ locked: account.isLocked ?? false, bot: Boolean(account.isBot ?? account.isFeed), group: false },
    ...{
      discoverable: null,
      indexable: facts.isIndexable ?? false,
      noindex: null,
      hide_collections: null,
      roles: [],
    },
    fields: fields.map((it) => ({ ...it, verified_at: null })),
    emojis: emojiEntities(account.emojis),
    created_at: `${new Date(firstPosted).toISOString().slice(0, 10)}T00:00:00.000Z`,
    last_status_at: lastPosted === undefined ? null : new Date(lastPosted).toISOString().slice(0, 10),
    ...{
      statuses_count: facts.statuses,
      followers_count: facts.followers ?? 0,
      following_count: facts.following ?? 0,
    },
  };
}

const STRANGERS: Relationship = {
  follows: "no",
  isFollowed: "no",
  isMuted: false,
  isBlocked: false,
  isHostBlocked: false,
};

export function relationshipEntity(personId: number, relationship = STRANGERS): object {
  const { follows, isFollowed, isMuted, isBlocked, isHostBlocked } = relationship;
  return {
    id: accountId(personId),
    ...{ following: follows === "yes", requested: follows === "asked", showing_reblogs: follows !== "no" },
    ...{ followed_by: isFollowed === "yes", requested_by: isFollowed === "asked" },
    ...{
      muting: isMuted,
      muting_notifications: isMuted,
      blocking: isBlocked,
      domain_blocking: isHostBlocked,
    },
    ...{ blocked_by: false, notifying: false, endorsed: false, languages: null, note: "" },
  };
}
