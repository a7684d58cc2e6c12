import * as z from "zod/mini";
import { parseUrl } from "../../../model/parse-url";
import { isWebAddress } from "../../../model/links";
import { quoted, UserError } from "../../../model/problem";
import { ensureOk, guardedFetch, HttpStatusError, type NetworkPolicy } from "../../../network/guarded-fetch";
import type { PublishedSite } from "../../site/published-site";
import type { Ids } from "./ids";
import { ACTIVITY_TYPE, haveOneOrigin, idIn, parseObject, type JsonObject } from "./json";
import type { Keys } from "./keys";
import { signatureHeaders } from "./signatures";

const ACCEPT = `${ACTIVITY_TYPE}, application/ld+json; profile="https://www.w3.org/ns/activitystreams"`;

const WebFinger = z.object({
  links: z.array(z.partial(z.object({ rel: z.string(), type: z.string(), href: z.string() }))),
});

/** The other server has answered, but not with what was asked for. Asking again is no use. */
export function notAcceptable(): HttpStatusError {
  return new HttpStatusError(406);
}

export function isGone(failure: unknown): failure is HttpStatusError {
  return failure instanceof HttpStatusError && [404, 410].includes(failure.status);
}

/** Signed requests to other servers. */
export class Remote {
  constructor(
    private readonly network: NetworkPolicy,
    private readonly keys: Keys,
    private readonly ids: Ids,
    private readonly published: Pick<PublishedSite, "account">,
  ) {}

  /** An object as its own server gives it. If another server gives it, its own is asked. */
  async object(url: string, mayAskAgain = true): Promise<JsonObject & { id: string }> {
    const answer = await guardedFetch(this.network, url, {
      headers: { Accept: ACCEPT },
      // With no account, nobody could fetch the key to check a signature by.
      headersFor: (to) => (this.published.account() ? this.sign(to) : {}),
    });
    if (answer.status !== 200) throw new HttpStatusError(answer.status);
    // A file that somebody has uploaded to a server does not speak for that server.
    const isActivity = /^application\/(?:activity|ld)\+json/i.test(answer.headers.get("Content-Type") ?? "");
    const object = isActivity ? parseObject(answer.body.toString()) : undefined;
    const id = idIn(object) ?? "";
    if (haveOneOrigin(id, answer.url)) return { ...object, id };
    if (isWebAddress(id) && mayAskAgain) return this.object(id, false);
    throw notAcceptable();
  }

  /** `keyId` must belong to the activity's actor, which may be a former one. */
  async deliver(inbox: string, body: string, keyId: string): Promise<void> {
    const answer = await guardedFetch(this.network, inbox, {
      method: "POST",
      headers: { "Content-Type": ACTIVITY_TYPE },
      headersFor: (to) => this.sign(to, body, keyId),
      body,
      truncateBody: true,
    });
    ensureOk(answer);
  }

  /** The actor's id for `@name@host`. */
  async finger(handle: string): Promise<string> {
    const [, name, host] = /^@?([^\s@/]+)@([^\s@/]+)$/.exec(handle) ?? [];
    if (!host || !parseUrl(`https://${host}`))
      throw new UserError(`${quoted(handle)} is no account. Write it like @ann@social.example.`);
    // Only a server on this machine, as in a test, has no certificate.
    const scheme = /^(?:127\.[\d.]+|localhost)(?::\d+)?$/.test(host) ? "http" : "https";
    const query = new URLSearchParams({ resource: `acct:${name}@${host}` }).toString();
    const answer = await guardedFetch(this.network, `${scheme}://${host}/.well-known/webfinger?${query}`, {
      headers: { Accept: "application/jrd+json, application/json" },
    });
    const { links = [] } = WebFinger.safeParse(parseObject(ensureOk(answer).body.toString())).data ?? {};
    const href = links.find(({ rel, type = "" }) => rel === "self" && /activity/.test(type))?.href ?? "";
    if (isWebAddress(href)) return href;
    throw notAcceptable();
  }

  private sign(url: URL, body?: string, keyId = this.ids.key): Record<string, string> {
    return signatureHeaders(keyId, this.keys.get().privateKey, url, body);
  }
}
