import type { Branch } from "../../../author/git/branch";
import { findStatus, NoSuchStatus } from "../../../author/statuses/find-status";
import { markupOf, typedText } from "../../../author/statuses/text";
import { draftDirectory } from "../../../model/drafts";
import { percentDecoded } from "../../../model/links";
import { mediaKind } from "../../../model/media";
import { referenceKey } from "../../../model/references";
import { attachmentRoute, collectionRoute } from "../../../model/routes";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Attachment, Status } from "../../../model/status";
import { nameOf } from "../../../model/tree";
import type { LiveSite } from "../../site/live-site";
import { invalid } from "../../http/http-error";
import { readExtras, type Extras } from "./extras";
import { topicOf } from "./properties";

/** What an address of ours names: a route, or a draft by its identifier. */
export type Target = { id: string; route?: string };

export function targetOf(site: LiveSite, url: string): Target {
  const drafts = `${site.url}${SERVICE_ROUTES.drafts}/`;
  if (url.startsWith(drafts)) return { id: percentDecoded(url.slice(drafts.length)) };
  const route = referenceKey([site.url], url);
  return route.startsWith("/")
    ? { id: percentDecoded(nameOf(route)), route }
    : invalid(`${url} is no permalink of this site.`);
}

export async function findIfThere(branch: Branch, reference: string): Promise<Status | undefined> {
  return findStatus(branch, reference).catch((error: unknown) => {
    if (error instanceof NoSuchStatus) return undefined;
    throw error;
  });
}

/** A draft's address still finds it once it is published. */
export async function statusIfThere(branch: Branch, { id, route }: Target): Promise<Status | undefined> {
  const status = route
    ? await findIfThere(branch, route)
    : ((await findIfThere(branch, draftDirectory(id))) ?? (await findIfThere(branch, id)));
  // The finder would also take "last", or the start of another's identifier.
  return status?.id === id ? status : undefined;
}

export async function statusAt(site: LiveSite, branch: Branch, url: string): Promise<Status> {
  return (await statusIfThere(branch, targetOf(site, url))) ?? invalid(`there is no status at ${url}.`);
}

export function attachmentAddress(
  site: LiveSite,
  status: Status,
  attachment: Pick<Attachment, "object" | "extension">,
): string {
  const route = attachmentRoute(collectionRoute(status), attachment);
  return status.draft ? `${site.addressOf(status)}/${nameOf(route)}` : site.url + route;
}

export function propertyOf({ mediaType }: Attachment): string {
  return mediaKind(mediaType) === "image" ? "photo" : mediaKind(mediaType);
}

/** A status as an app sees it, and may send it back. */
export async function sourceOf(site: LiveSite, branch: Branch, status: Status): Promise<Extras> {
  const extras = await readExtras(branch, status);
  const properties = new Map(extras.properties);
  const set = (name: string, value: string | undefined): void =>
    void (value && properties.set(name, [value]));
  set("content", await typedText(status, markupOf(status)));
  set("name", status.title);
  set("summary", status.summary);
  set("published", status.created);
  set("updated", status.edited);
  set("in-reply-to", status.replyTo);
  set("lang", status.language);
  set("post-status", status.draft === "kept" ? "draft" : "published");
  set("url", site.addressOf(status));
  // The topic may have been changed without Micropub since.
  const categories = properties.get("category") ?? [];
  if (status.topic && topicOf(properties) !== status.topic)
    properties.set("category", [status.topic, ...categories.filter((it) => it !== status.topic)]);
  for (const attachment of status.attachments) {
    const [value, alt] = [attachmentAddress(site, status, attachment), attachment.description];
    properties.set(propertyOf(attachment), [
      ...(properties.get(propertyOf(attachment)) ?? []),
      alt ? { value, alt } : value,
    ]);
  }
  return { properties, hasChosenTime: extras.hasChosenTime };
}
