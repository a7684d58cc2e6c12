import { isDeepStrictEqual } from "node:util";
import { editStatus, type StatusEdit } from "../../author/edit";
import type { ObjectWriter } from "../../author/object-writer";
import { publishDraft } from "../../author/publish";
import { markupOf as storedMarkupOf } from "../../author/text";
import type { Status } from "../../model/status";
import { invalid } from "../refusal";
import type { Service } from "../service";
import { Composition } from "./composition";
import { isFuture, presentTime } from "./create";
import { extrasFile } from "./extras";
import {
  isDraft,
  languageOf,
  lineOf,
  markupOf,
  MEDIA_PROPERTIES,
  mediaValuesOf,
  replyOf,
  textsOf,
  timeOf,
  topicOf,
} from "./properties";
import type { Operations, Properties } from "./request";
import { attachmentAddress, propertyOf, sourceOf, statusAt } from "./source";

/** A photo is the same with its description or without. */
function isSameValue(a: unknown, b: unknown): boolean {
  const bare = (it: unknown): unknown =>
    typeof it === "object" && it !== null && "value" in it ? it.value : it;
  return isDeepStrictEqual(bare(a), bare(b));
}

function applied(source: Properties, { replace, add, remove }: Operations): Properties {
  const result = new Map([...source, ...replace]);
  for (const [name, values] of add) {
    const present = result.get(name) ?? [];
    result.set(name, [
      ...present,
      ...values.filter((value) => !present.some((it) => isSameValue(it, value))),
    ]);
  }
  for (const [name, values] of remove)
    result.set(
      name,
      (result.get(name) ?? []).filter((it) => values && !values.some((value) => isSameValue(it, value))),
    );
  return result;
}

async function editOf(
  { site, uploads }: Service,
  old: Status,
  before: Properties,
  after: Properties,
): Promise<StatusEdit> {
  const ifChanged = <T>(name: string, read: (properties: Properties) => T): T | undefined =>
    isDeepStrictEqual(before.get(name) ?? [], after.get(name) ?? []) ? undefined : read(after);
  const composition = new Composition(uploads, after, markupOf(after) ?? storedMarkupOf(old));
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

/** Commits an update, and gives the status as it was and as it is. */
export async function commitUpdate(
  service: Service,
  writer: ObjectWriter,
  url: string,
  operations: Operations,
): Promise<[Status, Status]> {
  const { branch } = writer;
  const old = await statusAt(service.site, branch, url);
  const before = await sourceOf(service.site, branch, old);
  const after = applied(before, operations);
  const [edit, isKept] = [await editOf(service, old, before, after), isDraft(after)];
  if (!old.draft && (isKept || isFuture(edit.time)))
    invalid("this status is published, and cannot become a draft. Delete it instead.");

  // The time of a draft that was only kept is when it was written, and no wish of the author's.
  const wished = edit.time ?? (old.draft === "scheduled" && timeOf(after) ? old : undefined);
  const draft = isKept ? "kept" : isFuture(wished) ? "scheduled" : undefined;
  const edited = await editStatus(writer, old, { ...edit, draft });
  if (!old.draft || draft) return [old, edited ?? old];
  const time = wished
    ? { created: wished.created, instant: wished.instant }
    : await presentTime(branch, after);
  return [old, await publishDraft(writer, await statusAt(service.site, branch, url), time)];
}
