import { ensureOk, guardedFetch, type NetworkPolicy } from "../../../network/guarded-fetch";
import type { Page } from "../../store/announcements";
import type { Job } from "../../store/jobs";
import { endpointOf } from "./discovery";

export const MENTION_JOB = "webmention";
export const ASKING_FOR_HTML = { headers: { Accept: "text/html, */*;q=0.1" }, truncateBody: true };

/** Links that were taken out are told too, so that their sites can drop the mention. */
export function mentionJobs(before: Page | undefined, after: Page | undefined): Job[] {
  const pages =
    before && before.url === after?.url
      ? [{ ...after, links: [...after.links, ...before.links] }]
      : [before, after];
  return pages.flatMap((page) =>
    page ? { kind: MENTION_JOB, subject: page.url, body: page.url, targets: page.links } : [],
  );
}

export async function sendMention(network: NetworkPolicy, source: string, target: string): Promise<void> {
  const endpoint = endpointOf(ensureOk(await guardedFetch(network, target, ASKING_FOR_HTML)));
  if (!endpoint) return;
  const answer = await guardedFetch(network, endpoint, {
    method: "POST",
    headers: { "Content-Type": "application/x-www-form-urlencoded" },
    body: new URLSearchParams({ source, target }).toString(),
    truncateBody: true,
  });
  ensureOk(answer);
}
