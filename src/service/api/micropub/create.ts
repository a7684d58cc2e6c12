import { randomUUID } from "node:crypto";
import { now } from "../../../author/clock";
import type { Branch } from "../../../author/git/branch";
import { postStatus, type NewStatus } from "../../../author/statuses/post";
import { markupOf, typedText } from "../../../author/statuses/text";
import { deletedAs } from "../../../author/statuses/undelete";
import { localDateTime, type Time } from "../../../model/time";
import type { Status, StatusFields } from "../../../model/status";
import type { Caller } from "../auth/authenticator";
import { invalid, Refusal } from "../../http/http-error";
import type { Service } from "../../service";
import { keyReused, type Repeatable } from "../../micropub/attempts";
import { Composition } from "./composition";
import { extrasFile } from "./extras";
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
  topicWarning,
} from "./properties";
import type { Properties } from "./request";
import { revisionOf } from "../../micropub/revision";
import { findIfThere, statusAt } from "./source";

/** An app's clock may be ahead of ours, and its "now" must not wait. */
const CLOCK_LEEWAY = 60_000;

/** The writing page sends a time only if the owner has picked it. */
function leewayFor({ kind }: Caller): number {
  return kind === "browser" ? 0 : CLOCK_LEEWAY;
}

export function isFuture(caller: Caller, time: Time | undefined): boolean {
  return time !== undefined && time.instant > Date.now() + leewayFor(caller);
}

/** An app's categories are tags, which need not be topics. On the writing page, the owner has asked for a topic. */
export function requestedTopic({ kind }: Caller, properties: Properties): string {
  const warning = kind === "browser" && topicWarning(properties);
  return warning ? invalid(`${warning}. Choose another name.`) : topicOf(properties);
}

/** An answer would give a private message away, so it takes a plain statement that it is meant for everyone. */
export function requestedReply({ moderation }: Service, properties: Properties): string {
  const address = replyOf(properties);
  if (address && lineOf(properties, "visibility") === "" && moderation.isPrivateAddress(address))
    invalid(`${address} is a private message, and an answer would be public. Nothing was posted.`);
  return address;
}

/** The writing page says which zone the phone is in. */
function zoneOf(properties: Properties): number | undefined {
  const minutes = lineOf(properties, "mp-utc-offset");
  return /^-?\d{1,3}$/.test(minutes) && Math.abs(Number(minutes)) <= 14 * 60 ? Number(minutes) : undefined;
}

export async function presentTime(branch: Branch, properties: Properties): Promise<Time> {
  const [time, zone] = [await now(branch), zoneOf(properties)];
  return zone === undefined ? time : { ...time, created: localDateTime(time.instant, zone) };
}

async function newStatus(
  service: Service,
  branch: Branch,
  caller: Caller,
  properties: Properties,
): Promise<NewStatus> {
  const isKept = isDraft(properties) || !caller.scopes.includes("create");
  const markup = requestedMarkup(properties) ?? (await branch.siteFields()).markup ?? "plain";
  const composition = new Composition(service.uploads, properties, markup);
  for (const name of MEDIA_PROPERTIES)
    for (const value of mediaValuesOf(properties, name)) await composition.add(value);
  const { attachments } = composition;
  let [text, title, summary] = [
    composition.text,
    lineOf(properties, "name"),
    textsOf(properties, "summary").join("\n"),
  ];
  // With nothing for it to head or to hide, a summary or a name is the post.
  if (text === "" && attachments.length === 0) {
    if (summary) [text, summary] = [summary, ""];
    else [text, title] = [title || invalid("there is nothing to post. Give some content or a photo."), ""];
  }
  const time = timeOf(properties);
  // Some apps send the present time with everything, which is no wish for a draft's time.
  const hasChosenTime =
    isKept && time !== undefined && Math.abs(time.instant - Date.now()) > leewayFor(caller);
  return {
    text,
    markup: composition.markup,
    attachments,
    title: title || undefined,
    summary: summary || undefined,
    topic: requestedTopic(caller, properties) || undefined,
    replyTo: requestedReply(service, properties) || undefined,
    language: languageOf(properties) || undefined,
    time: time ?? (await presentTime(branch, properties)),
    draft: isKept ? "kept" : isFuture(caller, time) ? "scheduled" : undefined,
    otherFiles: extrasFile({ properties, hasChosenTime }),
  };
}

async function wasDeleted(branch: Branch, uuid: string): Promise<boolean> {
  for await (const { status } of deletedAs(branch, uuid.slice(-12)))
    if (status.identifier === `urn:uuid:${uuid}`) return true;
  return false;
}

/** The status that an earlier attempt of this request has committed, if one has. */
async function earlierStatus(
  { site, attempts }: Service,
  branch: Branch,
  request: Repeatable,
  wanted: () => Promise<NewStatus>,
): Promise<Status | undefined> {
  const earlier = attempts.earlier(request);
  if (!earlier?.uuid) return undefined;
  const found = await findIfThere(branch, `urn:uuid:${earlier.uuid}`);
  if (!request.hasOwnKey) return found;
  const isSame = earlier.fingerprint
    ? earlier.fingerprint === request.fingerprint
    : found && (await typedText(found, markupOf(found))) === (await wanted()).text;
  if (found && !isSame) throw keyReused(site.addressOf(found), earlier);
  if (!found && isSame && (earlier.revision || (await wasDeleted(branch, earlier.uuid))))
    throw new Refusal(
      410,
      "gone",
      "this was posted, and has been deleted since. To post it again, use a new key.",
    );
  return found;
}

/** Commits the status, unless an earlier attempt of the request has. */
export function commitEntry(
  service: Service,
  caller: Caller,
  properties: Properties,
  request: Repeatable,
): Promise<{ status: StatusFields; isRepeat: boolean }> {
  const { site, attempts } = service;
  const uuid = randomUUID();
  return site.commit(async (writer) => {
    const { branch } = writer;
    const wanted = (): Promise<NewStatus> => newStatus(service, branch, caller, properties);
    const found = await earlierStatus(service, branch, request, wanted);
    if (found) return { status: found, isRepeat: true };
    const fields = await wanted();
    attempts.note(request, { uuid });
    const status = await postStatus(writer, { ...fields, uuid });
    const stored = request.hasOwnKey && (await statusAt(site, branch, site.addressOf(status)));
    if (stored) attempts.note(request, { uuid, revision: revisionOf(stored) });
    return { status, isRepeat: false };
  });
}
