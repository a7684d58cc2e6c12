import { isDeepStrictEqual } from "node:util";
import type { Branch } from "../../../author/git/branch";
import type { StatusEdit } from "../../../author/statuses/edit";
import { markupOf } from "../../../author/statuses/text";
import type { Status } from "../../../model/status";
import { isPrivate } from "../../../model/visibility";
import { Refusal } from "../../core/errors";
import type { Change } from "../../core/posting";
import { invalid } from "../../http/http-error";
import type { LiveSite } from "../../site/live-site";
import { requireScope, type Caller } from "../auth/authenticator";
import { NEEDED } from "../auth/scopes";
import { Composition } from "./composition";
import { isFuture, presentTime, requestedTopic } from "./create";
import { extrasFile } from "./extras";
import { applied, withPresentAddresses } from "./operations";
import {
  isDraft,
  languageOf,
  lineOf,
  requestedMarkup,
  MEDIA_PROPERTIES,
  mediaValuesOf,
  replyOf,
  textsOf,
  timeOf,
  visibilityOf,
} from "./properties";
import type { Operations, Properties } from "./request";
import { attachmentAddress, propertyOf, sourceOf } from "./source";
import type { UploadAddresses } from "./uploads";

interface UpdateContext {
  site: LiveSite;
  uploads: UploadAddresses;
  branch: Branch;
  caller: Caller;
}

async function editOf(
  { site, uploads, caller }: UpdateContext,
  old: Status,
  before: Properties,
  after: Properties,
): Promise<StatusEdit> {
  const ifChanged = <T>(name: string, read: (properties: Properties) => T): T | undefined =>
    isDeepStrictEqual(before.get(name) ?? [], after.get(name) ?? []) ? undefined : read(after);
  const composition = new Composition(uploads, after, requestedMarkup(after) ?? markupOf(old));
  const [unlisted, descriptions] = [new Set(old.attachments.keys()), new Map<number, string>()];
  for (const name of MEDIA_PROPERTIES) {
    for (const media of mediaValuesOf(after, name)) {
      const place = old.attachments.findIndex(
        (it, at) =>
          unlisted.has(at) && propertyOf(it) === name && attachmentAddress(site, old, it) === media.value,
      );
      if (unlisted.delete(place) && media.alt !== undefined) descriptions.set(place, media.alt);
      if (place < 0) await composition.add(media);
    }
  }
  const keepsText = composition.text === (before.get("content")?.[0] ?? "");
  return {
    text: keepsText ? undefined : composition.text,
    markup: composition.markup,
    title: ifChanged("name", (it) => lineOf(it, "name")),
    summary: ifChanged("summary", (it) => textsOf(it, "summary").join("\n")),
    topic: ifChanged("category", (it) => requestedTopic(caller, it)),
    replyTo: ifChanged("in-reply-to", replyOf),
    language: ifChanged("lang", languageOf),
    time: ifChanged("published", timeOf),
    attach: composition.attachments,
    detach: [...unlisted],
    descriptions,
  };
}

/** What the operations of an update mean for the status `old`. */
export async function changeFor(
  context: UpdateContext,
  old: Status,
  operations: Operations,
): Promise<Change> {
  const { site, branch, caller } = context;
  const before = await sourceOf(site, branch, old);
  const after = applied(before.properties, withPresentAddresses(site, old, operations));
  const visibility = visibilityOf(after);
  if (isPrivate(visibility))
    invalid(
      "this status is in git, which keeps it, so it cannot become private. Delete it, and post it again.",
    );
  const [edit, isKept] = [await editOf(context, old, before.properties, after), isDraft(after)];
  if (!old.draft && (isKept || isFuture(caller, edit.time)))
    throw new Refusal(
      "alreadyPublished",
      "this status is published, and cannot become a draft. Delete it instead.",
    );

  // Otherwise, the time of a draft that was only kept is when it was written, and no wish of the author's.
  const hadChosenTime = old.draft === "scheduled" || (old.draft === "kept" && before.hasChosenTime);
  const wished = edit.time ?? (hadChosenTime && timeOf(after) ? old : undefined);
  const draft = isKept ? "kept" : isFuture(caller, wished) ? "scheduled" : undefined;
  if (old.draft && draft !== old.draft && draft !== "kept") requireScope(caller, NEEDED.publish);
  const otherFiles = extrasFile({ properties: after, hasChosenTime: isKept && wished !== undefined }, before);
  // An unlisted status says so among its properties, which is no choice that the owner has made now.
  const isMeantPublic =
    visibility !== undefined && [operations.replace, operations.add].some((it) => it.has("visibility"));
  const change = { ...edit, otherFiles, draft, visibility: visibility ?? "public", isMeantPublic } as const;
  if (!old.draft || draft) return change;
  const { created, instant } = wished ?? (await presentTime(branch, after));
  return { ...change, publication: { created, instant } };
}
