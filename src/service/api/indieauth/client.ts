import LinkHeader from "http-link-header";
import * as z from "zod/mini";
import { parseUrl } from "../../../model/parse-url";
import { attributeOf, htmlElements, parseHtml } from "../../../foreign/html";
import { isSafeLink } from "../../../model/links";
import { messageOf } from "../../../model/problem";
import { guardedFetch, type Fetched, type NetworkPolicy } from "../../../network/guarded-fetch";
import { invalid } from "../../http/http-error";

const Metadata = z.object({ client_id: z.string(), redirect_uris: z.array(z.string()) });

/** One spelling for an app's address, which apps write with and without a final slash. */
export function canonicalAddress(address = ""): string {
  return parseUrl(address)?.href.replace(/^([^?]*?)\/(?=\?|$)/, "$1") ?? address;
}

/** In a JSON document as the standard has it today, or in links as it had before. */
function listedIn({ headers, body, url }: Fetched, clientId: string): string[] {
  if (/json/.test(headers.get("Content-Type") ?? "")) {
    const metadata = Metadata.parse(JSON.parse(body.toString()));
    return canonicalAddress(metadata.client_id) === canonicalAddress(clientId) ? metadata.redirect_uris : [];
  }
  const inHeader = LinkHeader.parse(headers.get("Link") ?? "")
    .rel("redirect_uri")
    .map(({ uri }) => uri);
  const inPage = [...htmlElements(parseHtml(body.toString()))]
    .filter(
      (it) =>
        it.tagName === "link" && attributeOf(it, "rel")?.toLowerCase().split(/\s+/).includes("redirect_uri"),
    )
    .flatMap((it) => attributeOf(it, "href") ?? []);
  return [...inHeader, ...inPage].flatMap((it) => parseUrl(it, url)?.href ?? []);
}

/** Refuses unless `redirectUri` is the app's own: at its origin, or listed at its address. Else a code could go to anyone. */
export async function verifyClient(
  network: NetworkPolicy,
  clientId: string,
  redirectUri: string,
): Promise<void> {
  const [client, redirect] = [clientId, redirectUri].map((it) =>
    it.includes("#") ? undefined : parseUrl(it),
  );
  if (!client || !/^https?:$/.test(client.protocol) || client.username || client.password)
    invalid("client_id must be the app's web address.");
  if (!redirect || !isSafeLink(redirect.href) || /^(?:blob|file|about):/.test(redirect.href))
    invalid("redirect_uri must be a whole address, with no fragment.");
  if (redirect.origin === client.origin) return;
  let listed: string[];
  try {
    const answer = await guardedFetch(network, client.href, {
      headers: { Accept: "application/json, text/html;q=0.9" },
    });
    listed = answer.status === 200 ? listedIn(answer, clientId) : [];
  } catch (error) {
    return invalid(
      `${client.href} could not be asked whether ${redirect.href} is its own: ${messageOf(error)}`,
    );
  }
  if (!listed.some((it) => it === redirectUri || it === redirect.href))
    invalid(`${client.href} does not list ${redirect.href} as its own.`);
}
