// Every request to another server goes through here, Fedify's own included, and so through the guards.
import { AsyncLocalStorage } from "node:async_hooks";
import { signRequest } from "@fedify/fedify";
import { isActor, Object as ActivityObject, type Actor } from "@fedify/vocab";
import { FetchError, preloadedContexts, type DocumentLoader } from "@fedify/vocab-runtime";
import * as z from "zod/mini";
import { isWebAddress } from "../../model/links";
import { quoted, UserError } from "../../model/problem";
import type { StrangerResponse } from "../../model/response";
import { ensureOk, guardedFetch, Unsuccessful, type NetworkPolicy } from "../../network/guarded-fetch";
import { strangersLine } from "../core/responses/sanitize";
import type { Identity } from "./identity";
import type { Ids } from "../channels/activitypub/ids";

export const ACTIVITY_TYPE = "application/activity+json";
const MOST_FETCHES_FOR_A_STRANGER = 8;
const LONGEST_ADDRESS = 2000;
const NOT_ACCEPTABLE = 406;

const WebFinger = z.object({
  links: z.array(z.partial(z.object({ rel: z.string(), type: z.string(), href: z.string() }))),
});

/** An actor elsewhere. */
export interface Person extends Readonly<StrangerResponse["author"]> {
  inbox: string;
  /** Its own, if its server has none for all. */
  sharedInbox: string;
  aliases: string[];
}

/** A context that we do not know is not fetched. Those that servers host for themselves start with these two. */
const USUAL_CONTEXT = {
  "@context": ["https://www.w3.org/ns/activitystreams", "https://w3id.org/security/v1"],
};

export const contextLoader: DocumentLoader = (url) =>
  Promise.resolve({
    contextUrl: null,
    documentUrl: url,
    document: Object.hasOwn(preloadedContexts, url) ? preloadedContexts[url] : USUAL_CONTEXT,
  });

/** `address`, if it is a web address on the host of `owner`. */
export function onHostOf(owner: URL, address: unknown): string | undefined {
  const href = address instanceof URL ? address.href : "";
  return isWebAddress(href) && href.length <= LONGEST_ADDRESS && new URL(href).hostname === owner.hostname
    ? href
    : undefined;
}

function personOf(actor: Actor): Person | undefined {
  const { id } = actor;
  // An inbox elsewhere would let a stranger aim our requests at a third party.
  const [account, inbox] = id ? [onHostOf(id, id), onHostOf(id, actor.inboxId)] : [];
  if (!id || !account || !inbox) return undefined;
  const username = strangersLine(String(actor.preferredUsername ?? "")).replace(/[^\p{L}\p{N}_.-]/gu, "");
  return {
    account,
    handle: username ? `@${username}@${id.host}` : id.host,
    name: strangersLine(String(actor.name ?? "")),
    url: onHostOf(id, actor.url) ?? account,
    inbox,
    sharedInbox: onHostOf(id, actor.endpoints?.sharedInbox) ?? inbox,
    aliases: actor.aliasIds.map(({ href }) => href),
  };
}

export class Remote {
  private readonly allowance = new AsyncLocalStorage<{ left: number }>();

  constructor(
    private readonly network: NetworkPolicy,
    private readonly identity: Identity,
    private readonly ids: Ids,
  ) {}

  /** Whatever `answer` fetches counts against one small allowance. */
  forStranger<T>(answer: () => T): T {
    return this.allowance.run({ left: MOST_FETCHES_FOR_A_STRANGER }, answer);
  }

  readonly documentLoader: DocumentLoader = async (url) => {
    const allowance = this.allowance.getStore();
    if (allowance && allowance.left-- <= 0)
      throw new FetchError(url, "one activity asks for too many documents");
    const headers = {
      Accept: `${ACTIVITY_TYPE}, application/ld+json; profile="https://www.w3.org/ns/activitystreams"`,
    };
    const answer = await guardedFetch(this.network, url, {
      headersFor: (to) => this.signed(new Request(to, { headers })),
    });
    // A file that somebody has uploaded to a server does not speak for that server.
    const isActivity = /^application\/(?:activity|ld)\+json/i.test(answer.headers.get("Content-Type") ?? "");
    const status = answer.status === 200 && !isActivity ? NOT_ACCEPTABLE : answer.status;
    if (status !== 200) throw new FetchError(url, `it answered ${status}`, new Response(null, { status }));
    return {
      contextUrl: null,
      documentUrl: answer.url,
      document: JSON.parse(answer.body.toString()) as unknown,
    };
  };

  /** An object as its own server gives it. */
  async object(url: string, mayAskAgain = true): Promise<ActivityObject> {
    const { documentLoader } = this;
    const { document, documentUrl } = await documentLoader(url).catch((error: unknown) => {
      throw error instanceof FetchError && error.response ? new Unsuccessful(error.response.status) : error;
    });
    const object = await ActivityObject.fromJsonLd(document, { documentLoader, contextLoader }).catch(
      () => undefined,
    );
    if (object?.id?.origin === new URL(documentUrl).origin) return object;
    if (object?.id && mayAskAgain) return this.object(object.id.href, false);
    throw new Unsuccessful(NOT_ACCEPTABLE);
  }

  /** By `@name@host`, or by an address. */
  async person(name: string): Promise<Person> {
    const object = await this.object(isWebAddress(name) ? name : await this.finger(name));
    const person = isActor(object) ? personOf(object) : undefined;
    if (person) return person;
    throw new Unsuccessful(NOT_ACCEPTABLE);
  }

  async deliver(inbox: string, body: string): Promise<void> {
    const request = { method: "POST", headers: { "Content-Type": ACTIVITY_TYPE }, body };
    const headersFor = (to: URL): Promise<Record<string, string>> => this.signed(new Request(to, request));
    ensureOk(await guardedFetch(this.network, inbox, { method: "POST", body, headersFor, takesStart: true }));
  }

  /** In the older form, which every server knows. Some answer 202 to the newer one, and drop what it signs. */
  private async signed(request: Request): Promise<Record<string, string>> {
    const { privateKey } = await this.identity.keyPair();
    const { headers } = await signRequest(request, privateKey, this.ids.key, {
      spec: "draft-cavage-http-signatures-12",
    });
    return Object.fromEntries(headers);
  }

  private async finger(handle: string): Promise<string> {
    const [, name, host] = /^@?([^\s@/]+)@([^\s@/]+)$/.exec(handle) ?? [];
    if (!host || !URL.canParse(`https://${host}`))
      throw new UserError(`${quoted(handle)} is no account. Write it like @ann@social.example.`);
    // Only a server on this machine, as in a test, has no certificate.
    const scheme = /^(?:127\.[\d.]+|localhost)(?::\d+)?$/.test(host) ? "http" : "https";
    const query = new URLSearchParams({ resource: `acct:${name}@${host}` }).toString();
    const answer = await guardedFetch(this.network, `${scheme}://${host}/.well-known/webfinger?${query}`, {
      headers: { Accept: "application/jrd+json, application/json" },
    });
    const { links = [] } = WebFinger.safeParse(JSON.parse(ensureOk(answer).body.toString())).data ?? {};
    const href = links.find(({ rel, type = "" }) => rel === "self" && /activity/.test(type))?.href ?? "";
    if (isWebAddress(href)) return href;
    throw new Unsuccessful(NOT_ACCEPTABLE);
  }
}
