import { now } from "../../../author/clock";
import type { Branch } from "../../../author/git/branch";
import type { NewStatus } from "../../../author/statuses/post";
import type { Markup } from "../../../model/status";
import { localDateTime, type Time } from "../../../model/time";
import type { Caller } from "../auth/authenticator";
import { invalid } from "../../http/http-error";
import { Refusal } from "../../core/errors";
import type { Audience } from "../../core/posting";
import type { Media } from "../../store/uploads";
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
  visibilityOf,
} from "./properties";
import type { Properties } from "./request";
import type { UploadAddresses } from "./uploads";

/** An app's clock may be ahead of ours, and its "now" must not wait. */
const CLOCK_LEEWAY = 60_000;

/** The owner's app sends a time only if the owner has picked it. */
function leewayFor({ kind }: Caller): number {
  return kind === "browser" ? 0 : CLOCK_LEEWAY;
}

export function isFuture(caller: Caller, time: Time | undefined): boolean {
  return time !== undefined && time.instant > Date.now() + leewayFor(caller);
}

/** Other apps send tags as categories, which need not be topics. In their own app, the owner has asked for a topic. */
export function requestedTopic({ kind }: Caller, properties: Properties): string {
  const warning = kind === "browser" && topicWarning(properties);
  if (warning)
    throw new Refusal("badTopic", `${warning}. Choose another name.`, lineOf(properties, "category"));
  return topicOf(properties);
}

/** The owner's app says which zone the phone is in. */
function zoneOf(properties: Properties): number | undefined {
  const minutes = lineOf(properties, "mp-utc-offset");
  return /^-?\d{1,3}$/.test(minutes) && Math.abs(Number(minutes)) <= 14 * 60 ? Number(minutes) : undefined;
}

export async function presentTime(branch: Branch, properties: Properties): Promise<Time> {
  const [time, zone] = [await now(branch), zoneOf(properties)];
  return zone === undefined ? time : { ...time, created: localDateTime(time.instant, zone) };
}

type Words = Pick<NewStatus, "text" | "title" | "summary" | "language"> & {
  markup: Markup;
  attachments: Media[];
};

/** What a new post says, whoever may read it. */
export async function composeWords(
  uploads: UploadAddresses,
  properties: Properties,
  usualMarkup: Markup,
): Promise<{ words: Words; composition: Composition }> {
  const composition = new Composition(uploads, properties, requestedMarkup(properties) ?? usualMarkup);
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
  const optional = {
    title: title || undefined,
    summary: summary || undefined,
    language: languageOf(properties) || undefined,
  };
  return { words: { text, markup: composition.markup, attachments, ...optional }, composition };
}

export async function newStatus(
  uploads: UploadAddresses,
  branch: Branch,
  caller: Caller,
  properties: Properties,
  visibility: "public" | "unlisted",
): Promise<NewStatus & Audience> {
  const isKept = isDraft(properties) || !caller.scopes.includes("create");
  const { words } = await composeWords(uploads, properties, (await branch.siteFields()).markup ?? "plain");
  const time = timeOf(properties);
  // Some apps send the present time with everything, which is no wish for a draft's time.
  const hasChosenTime =
    isKept && time !== undefined && Math.abs(time.instant - Date.now()) > leewayFor(caller);
  return {
    ...words,
    topic: requestedTopic(caller, properties) || undefined,
    replyTo: replyOf(properties) || undefined,
    visibility: visibility === "unlisted" ? visibility : undefined,
    isMeantPublic: visibilityOf(properties) !== undefined,
    time: time ?? (await presentTime(branch, properties)),
    draft: isKept ? "kept" : isFuture(caller, time) ? "scheduled" : undefined,
    otherFiles: extrasFile({ properties, hasChosenTime }),
  };
}
