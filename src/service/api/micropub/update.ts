import { isDeepStrictEqual } from "node:util";
import { editStatus, type StatusEdit } from "../../../author/statuses/edit";
import { findStatus } from "../../../author/statuses/find-status";
import type { ObjectWriter } from "../../../author/git/object-writer";
import { publishDraft } from "../../../author/statuses/publish";
import { markupOf } from "../../../author/statuses/text";
import type { Status } from "../../../model/status";
import type { Time } from "../../../model/time";
import { requireScope, type Caller } from "../auth/authenticator";
import { invalid } from "../../http/http-error";
import { NEEDED } from "../auth/scopes";
import type { Service } from "../../service";
import { keyReused, type Repeatable } from "../../micropub/attempts";
import { Composition } from "./composition";
import { isFuture, presentTime, requestedReply, requestedTopic } from "./create";
import { extrasFile } from "./extras";
import { applied, withPresentAddresses } from "./operations";
import {
  isDraft,
  languageOf,
  lineOf,
  requestedMarkup,
  MEDIA_PROPERTIES,
  mediaValuesOf,
  textsOf,
  timeOf,
} from "./properties";
import type { Operations, Properties } from "./request";
import { requireRevision, revisionOf } from "../../micropub/revision";
import { attachmentAddress, propertyOf, sourceOf, statusAt, statusIfThere, targetOf } from "./source";

export interface Update {
  url: string;
  operations: Operations;
  /** The revision that the update was made from, if the caller says. */
  revision?: string;
  attempt?: Repeatable;
}

async function editOf(
  service: Service,
  caller: Caller,
  old: Status,
  before: Properties,
  after: Properties,
): Promise<StatusEdit> {
  const { site, uploads } = service;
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
    replyTo: ifChanged("in-reply-to", (it) => requestedReply(service, it)),
    language: ifChanged("lang", languageOf),
    time: ifChanged("published", timeOf),
    attach: composition.attachments,
    detach: [...unlisted],
    descriptions,
  };
}

interface Edited {
  old: Status;
  status: Status;
  /** For a draft that is to be published now. */
  publication?: Time;
  isRepeat?: boolean;
}

async function commitEdit(
  service: Service,
  writer: ObjectWriter,
  caller: Caller,
  { url, operations, revision, attempt }: Update,
): Promise<Edited> {
  const [{ site, attempts }, { branch }] = [service, writer];
  const found = await statusIfThere(branch, targetOf(site, url));
  const earlier = attempt && attempts.earlier(attempt);
  if (found && earlier) {
    if (earlier.fingerprint !== attempt.fingerprint) throw keyReused(site.addressOf(found), earlier);
    return { old: found, status: found, isRepeat: true };
  }
  requireRevision(found, revision);
  const old = found ?? invalid(`there is no status at ${url}.`);
  const before = await sourceOf(site, branch, old);
  const after = applied(before.properties, withPresentAddresses(site, old, operations));
  const [edit, isKept] = [await editOf(service, caller, old, before.properties, after), isDraft(after)];
  if (!old.draft && (isKept || isFuture(caller, edit.time)))
    invalid("this status is published, and cannot become a draft. Delete it instead.");

  // Otherwise, the time of a draft that was only kept is when it was written, and no wish of the author's.
  const hadChosenTime = old.draft === "scheduled" || (old.draft === "kept" && before.hasChosenTime);
  const wished = edit.time ?? (hadChosenTime && timeOf(after) ? old : undefined);
  const draft = isKept ? "kept" : isFuture(caller, wished) ? "scheduled" : undefined;
  if (old.draft && draft !== old.draft && draft !== "kept") requireScope(caller, NEEDED.publish);
  const otherFiles = extrasFile({ properties: after, hasChosenTime: isKept && wished !== undefined }, before);
  const status = (await editStatus(writer, old, { ...edit, otherFiles, draft })) ?? old;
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
  const { site, attempts } = service;
  const { url, attempt } = update;
  const edited = await site.commit(async (writer) => {
    const outcome = await commitEdit(service, writer, caller, update);
    // Only git knows the attachments as they now are.
    const isRead = !outcome.isRepeat && (outcome.publication ?? attempt);
    return isRead
      ? { ...outcome, status: await findStatus(writer.branch, outcome.status.directory) }
      : outcome;
  });
  const { old, publication, isRepeat } = edited;
  // Apart from the edit, which must not be made again if a push gets in before this.
  const status = publication
    ? await site.commit(async (writer) => {
        const draft = await statusAt(site, writer.branch, url);
        if (!draft.draft) return draft;
        requireRevision(draft, revisionOf(edited.status));
        return publishDraft(writer, draft, publication);
      })
    : edited.status;
  if (attempt && !isRepeat) attempts.note(attempt, { revision: revisionOf(status) });
  return [old, status];
}
