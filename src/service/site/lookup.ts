// Finding a status or a draft in git by one of its addresses.
import type { Branch } from "../../author/git/branch";
import { findStatus, NoSuchStatus } from "../../author/statuses/find-status";
import { draftDirectory } from "../../model/drafts";
import { percentDecoded } from "../../model/links";
import { UserError } from "../../model/problem";
import { referenceKey, siteUrlOf } from "../../model/references";
import { SERVICE_ROUTES } from "../../model/service-routes";
import type { Status } from "../../model/status";
import { nameOf } from "../../model/tree";

/** What an address of the site names: a status by its route, or a draft by its identifier alone. */
export function parseAddress(siteUrls: readonly string[], url: string): { id: string; route?: string } {
  const drafts = `${siteUrlOf(siteUrls, url) ?? siteUrls[0]}${SERVICE_ROUTES.drafts}/`;
  if (url.startsWith(drafts)) return { id: percentDecoded(url.slice(drafts.length)) };
  const route = referenceKey(siteUrls, url);
  if (route.startsWith("/")) return { id: percentDecoded(nameOf(route)), route };
  throw new UserError(`${url} is no permalink of this site.`);
}

export async function findIfThere(branch: Branch, reference: string): Promise<Status | undefined> {
  return findStatus(branch, reference).catch((error: unknown) => {
    if (error instanceof NoSuchStatus) return undefined;
    throw error;
  });
}

/** A draft's address still finds it once it is published. */
export async function statusIfThere(
  branch: Branch,
  siteUrls: readonly string[],
  url: string,
): Promise<Status | undefined> {
  const { id, route } = parseAddress(siteUrls, url);
  const status = route
    ? await findIfThere(branch, route)
    : ((await findIfThere(branch, draftDirectory(id))) ?? (await findIfThere(branch, id)));
  // The finder would also take "last", or the start of another's identifier.
  return status?.id === id ? status : undefined;
}

export function noStatusAt(url: string): never {
  throw new UserError(`there is no status at ${url}.`);
}

export async function statusAt(branch: Branch, siteUrls: readonly string[], url: string): Promise<Status> {
  return (await statusIfThere(branch, siteUrls, url)) ?? noStatusAt(url);
}
