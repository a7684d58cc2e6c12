import type { Branch } from "../../../author/git/branch";
import { markupOf, typedText } from "../../../author/statuses/text";
import { mediaKind } from "../../../model/media";
import { attachmentRoute, collectionRoute } from "../../../model/routes";
import type { Attachment, Status } from "../../../model/status";
import { nameOf } from "../../../model/tree";
import type { LiveSite } from "../../site/live-site";
import { revisionOf } from "../../site/revision";
import type { OwnPost } from "../../wire/own-posts";
import { readExtras, type Extras } from "./extras";
import { topicOf } from "./properties";
import type { Properties } from "./request";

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
  set("visibility", status.visibility);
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

export interface Source {
  properties: Properties;
  ours: OwnPost["status-git"];
}

/** The same, with what the owner's app needs and Micropub has no word for. */
export async function editableSourceOf(site: LiveSite, branch: Branch, status: Status): Promise<Source> {
  const { properties, hasChosenTime } = await sourceOf(site, branch, status);
  const smallest = status.attachments.map((it): [string, string] => [
    attachmentAddress(site, status, it),
    attachmentAddress(site, status, it.versions?.[0] ?? it),
  ]);
  const ours = {
    markup: markupOf(status),
    draft: status.draft,
    hasChosenTime,
    revision: revisionOf(status),
    previews: Object.fromEntries(smallest),
  };
  return { properties, ours };
}
