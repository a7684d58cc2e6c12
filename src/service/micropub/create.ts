import { now } from "../../author/clock";
import type { Branch } from "../../author/branch";
import { postStatus, type NewStatus } from "../../author/post";
import { localDateTime, type Time } from "../../model/time";
import type { StatusFields } from "../../model/status";
import { invalid } from "../refusal";
import type { Service } from "../service";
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
} from "./properties";
import type { Properties } from "./request";
import { findIfThere } from "./source";

/** An app's clock may be ahead of ours, and its "now" must not wait. */
const CLOCK_LEEWAY = 10_000;

export function isFuture(time: Time | undefined): boolean {
  return time !== undefined && time.instant > Date.now() + CLOCK_LEEWAY;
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
  { uploads }: Service,
  branch: Branch,
  properties: Properties,
  mayPublish: boolean,
): Promise<NewStatus> {
  const isKept = isDraft(properties) || !mayPublish;
  const markup = requestedMarkup(properties) ?? (await branch.siteFields()).markup ?? "plain";
  const composition = new Composition(uploads, properties, markup);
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
  return {
    text,
    markup: composition.markup,
    attachments,
    title: title || undefined,
    summary: summary || undefined,
    topic: topicOf(properties) || undefined,
    replyTo: replyOf(properties) || undefined,
    language: languageOf(properties) || undefined,
    time: time ?? (await presentTime(branch, properties)),
    draft: isKept ? "kept" : isFuture(time) ? "scheduled" : undefined,
    otherFiles: extrasFile(properties),
  };
}

/** Commits the status, unless an earlier attempt with this `key` has. */
export function commitEntry(
  service: Service,
  properties: Properties,
  key: string,
  mayPublish: boolean,
): Promise<{ status: StatusFields; isRepeat: boolean }> {
  const { site, attempts } = service;
  let uuid: string | undefined;
  return site.commit(async (writer) => {
    const earlier = uuid ? undefined : attempts.earlier(key);
    const found = earlier && (await findIfThere(writer.branch, `urn:uuid:${earlier}`));
    if (found) return { status: found, isRepeat: true };
    const status = await newStatus(service, writer.branch, properties, mayPublish);
    uuid ??= attempts.begin(key);
    return { status: await postStatus(writer, { ...status, uuid }), isRepeat: false };
  });
}
