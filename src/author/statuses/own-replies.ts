// Resolves replies to the site's own statuses that were written before the parent had a permalink.
import { percentDecoded } from "../../model/links";
import { UserError } from "../../model/problem";
import { referenceKey, siteUrlOf } from "../../model/references";
import { publishedRoute, statusRoute, type PermalinkForm } from "../../model/routes";
import { SERVICE_ROUTES } from "../../model/service-routes";
import type { Status } from "../../model/status";
import type { Branch } from "../git/branch";
import { findStatus } from "./find-status";

export interface SiteAddress {
  /** The present address, and the former ones. */
  urls: readonly string[];
  /** The permalink of a status's route. */
  urlOf(route: string): string;
}

export function siteAddress(
  url: string,
  form: PermalinkForm | undefined,
  formerUrls: readonly string[] = [],
): SiteAddress {
  return { urls: [url, ...formerUrls], urlOf: (route) => url + publishedRoute(form, route) };
}

/**
 * Returns the route, IRI or local identifier in `replyTo`, if it could name one of our statuses. Micropub names a draft
 * by a URL.
 */
function keyOf({ urls }: SiteAddress, replyTo: string): string | undefined {
  const drafts = `${siteUrlOf(urls, replyTo) ?? urls[0]}${SERVICE_ROUTES.drafts}/`;
  const key = replyTo.startsWith(drafts)
    ? percentDecoded(replyTo.slice(drafts.length))
    : referenceKey(urls, replyTo);
  return /^https?:/i.test(key) ? undefined : key;
}

/** Finds the status or draft of ours that `reply` replies to. Searches `nearby` before the whole branch. */
export async function findParent(
  branch: Branch,
  site: SiteAddress,
  { replyTo }: Status,
  nearby: readonly Status[] = [],
): Promise<Status | undefined> {
  const key = replyTo && keyOf(site, replyTo);
  if (!key) return undefined;
  const isNamed = (it: Status): boolean => [it.identifier, it.id, statusRoute(it)].includes(key);
  try {
    const found = nearby.find(isNamed) ?? (await findStatus(branch, key));
    return isNamed(found) ? found : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Returns `reply` pointing at its published parent's permalink, which feed readers can follow. */
export function withParentPermalink(site: SiteAddress, reply: Status, parent: Status | undefined): Status {
  if (!parent || parent.draft || keyOf(site, reply.replyTo ?? "")?.startsWith("/")) return reply;
  return { ...reply, replyTo: site.urlOf(statusRoute(parent)) };
}
