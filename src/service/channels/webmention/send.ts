import { attributeOf, htmlElements, parseHtml } from "../../../foreign/html";
import { isWebAddress } from "../../../model/links";
import { ensureOk, guardedFetch, type NetworkPolicy } from "../../../network/guarded-fetch";
import type { Page } from "../../announcing/ledger";
import { newJob, type Job } from "../../queue/jobs";
import { endpointOf } from "./discovery";

const MOST_LINKS = 100;

/** `content` is a status's HTML. */
export function pageOf(siteUrl: string, url: string, content: string, replyTo: string | undefined): Page {
  const linked = [...htmlElements(parseHtml(content))].map((element) => attributeOf(element, "href"));
  const links = [...new Set([replyTo, ...linked])].filter(
    (link): link is string =>
      link !== undefined && isWebAddress(link) && !`${link}/`.startsWith(`${siteUrl}/`),
  );
  return { url, links: links.slice(0, MOST_LINKS) };
}

/** Links that were taken out are told too, so that their sites can drop the mention. */
export function mentionJobs(before: Page | undefined, after: Page | undefined): Job[] {
  const pages =
    before && before.url === after?.url
      ? [{ ...after, links: [...after.links, ...before.links] }]
      : [before, after];
  return pages.flatMap((page) =>
    page ? newJob({ kind: "webmention", subject: page.url, body: page.url, targets: page.links }) : [],
  );
}

export async function sendMention(network: NetworkPolicy, source: string, target: string): Promise<void> {
  const page = await guardedFetch(network, target, {
    headers: { Accept: "text/html, */*;q=0.1" },
    takesStart: true,
  });
  const endpoint = endpointOf(ensureOk(page));
  if (!endpoint) return;
  const answer = await guardedFetch(network, endpoint, {
    method: "POST",
    headers: { "Content-Type": "application/x-www-form-urlencoded" },
    body: new URLSearchParams({ source, target }).toString(),
    takesStart: true,
  });
  ensureOk(answer);
}
