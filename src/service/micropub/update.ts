import { isDeepStrictEqual } from "node:util";
import { editStatus, type StatusEdit } from "../../author/edit";
import type { ObjectWriter } from "../../author/object-writer";
import { publishDraft } from "../../author/publish";
import { markupOf } from "../../author/text";
import type { Status } from "../../model/status";
import type { Time } from "../../model/time";
import { requireScope, type Caller } from "../gate";
import { invalid } from "../refusal";
import { NEEDED } from "../scopes";
import type { Service } from "../service";
import { Composition } from "./composition";
import { isFuture, presentTime } from "./create";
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
  topicOf,
} from "./properties";
import type { Operations, Properties } from "./request";
import { attachmentAddress, propertyOf, sourceOf, statusAt } from "./source";

export interface Update {
  url: string;
  operations: Operations;
}

async function editOf(
  { site, uploads }: Service,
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
    topic: ifChanged("category", topicOf),
    replyTo: ifChanged("in-reply-to", replyOf),
    language: ifChanged("lang", languageOf),
    time: ifChanged("published", timeOf),
    attach: composition.attachments,
    detach: [...unlisted],
    descriptions,
    otherFiles: extrasFile(after, before),
  };
}

interface Edited {
  old: Status;
  status: Status;
  /** For a draft that is to be published now. */
  publication?: Time;
}

async function commitEdit(
  service: Service,
  writer: ObjectWriter,
  caller: Caller,
  { url, operations }: Update,
): Promise<Edited> {
  const [{ site }, { branch }] = [service, writer];
  const old = await statusAt(site, branch, url);
  const before = await sourceOf(site, branch, old);
  const after = applied(before, withPresentAddresses(site, old, operations));
  const [edit, isKept] = [await editOf(service, old, before, after), isDraft(after)];
  if (!old.draft && (isKept || isFuture(edit.time)))
    invalid("this status is published, and cannot become a draft. Delete it instead.");

  // The time of a draft that was only kept is when it was written, and no wish of the author's.
  const wished = edit.time ?? (old.draft === "scheduled" && timeOf(after) ? old : undefined);
  const draft = isKept ? "kept" : isFuture(wished) ? "scheduled" : undefined;
  if (old.draft && draft !== old.draft && draft !== "kept") requireScope(caller, NEEDED.publish);
  const status = (await editStatus(writer, old, { ...edit, draft })) ?? old;
  if (!old.draft || draft) return { old, status };
  const publication = wished
    ? { created: wished.created, instant: wished.instant }
    : await presentTime(branch, after);
  return { old, status, publication };
}

/** Commits an update, and gives the status as it was and as it is. */
export async function commitUpdate(
  service: Service,
  caller: Caller,
  update: Update,
): Promise<[Status, Status]> {
  const { site } = service;
  const { old, status, publication } = await site.commit((writer) =>
    commitEdit(service, writer, caller, update),
  );
  if (!publication) return [old, status];
  // Apart from the edit, which must not be made again if a push gets in before this.
  const published = await site.commit(async (writer) => {
    const draft = await statusAt(site, writer.branch, update.url);
    return draft.draft ? publishDraft(writer, draft, publication) : draft;
  });
  return [old, published];
}
