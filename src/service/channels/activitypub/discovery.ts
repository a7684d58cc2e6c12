// WebFinger and NodeInfo.
import { parseUrl } from "../../../model/parse-url";
import { version } from "../../../../package.json";
import { wholeHandle, type Account } from "../../../model/account";
import { percentDecoded } from "../../../model/links";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Ids } from "./ids";
import { ACTIVITY_TYPE } from "./json";
import { avatarOf } from "./profile";

const NODE_INFO_SCHEMA = "http://nodeinfo.diaspora.software/ns/schema/2.1";
export const NODE_INFO_TYPE = `application/json; profile="${NODE_INFO_SCHEMA}#"`;

function isHandle(resource: string, acct: string): boolean {
  const [, name = "", host] = /^acct:@?([^@]+)@([^@/]+)$/i.exec(resource) ?? [];
  const url = parseUrl(`${/:443$/.test(acct) ? "http" : "https"}://${host}`);
  return url !== undefined && `acct:${percentDecoded(name)}@${url.host}`.toLowerCase() === acct.toLowerCase();
}

/** Nothing unless `resource` is one of the account's handles, its actor's id or the site's address. */
export function webFinger(
  { actor, siteUrl }: Ids,
  account: Account,
  formerHandles: readonly string[],
  resource: string,
): object | undefined {
  const acctOf = (handle: string): string => `acct:${wholeHandle(handle, siteUrl).slice(1)}`;
  const acct = acctOf(account.handle);
  const subject = [account.handle, ...formerHandles].some((it) => isHandle(resource, acctOf(it)))
    ? acct
    : [actor, siteUrl, `${siteUrl}/`].find((it) => it === resource);
  const avatar = avatarOf(siteUrl, account);
  const links = [
    { rel: "self", href: actor, type: ACTIVITY_TYPE },
    { rel: "http://webfinger.net/rel/profile-page", href: `${siteUrl}/` },
    ...(avatar ? [{ rel: "http://webfinger.net/rel/avatar", href: avatar.url, type: avatar.mediaType }] : []),
  ];
  return subject ? { subject, aliases: [acct, actor].filter((it) => it !== subject), links } : undefined;
}

export function nodeInfoLinks(siteUrl: string): object {
  return {
    links: [{ rel: NODE_INFO_SCHEMA, href: siteUrl + SERVICE_ROUTES.nodeInfo, type: NODE_INFO_TYPE }],
  };
}

export function nodeInfo(localPosts: number): object {
  return {
    $schema: `${NODE_INFO_SCHEMA}#`,
    version: "2.1",
    software: { name: "status-git", version },
    protocols: ["activitypub"],
    services: { inbound: [], outbound: [] },
    openRegistrations: false,
    usage: { users: { total: 1 }, localPosts, localComments: 0 },
    metadata: {},
  };
}
