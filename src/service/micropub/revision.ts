import type { Status } from "../../model/status";
import { hashOf } from "../access";
import { Refusal } from "../http/http-error";

/** Changes with anything that the author decides. Smaller versions of a picture are no new revision. */
export function revisionOf(status: Status): string {
  const { text, markup, title, summary, replyTo, language, topic, created, draft } = status;
  const media = status.attachments.map(({ object, description }) => [object, description]);
  const decided = [text, markup, title, summary, replyTo, language, topic, created, draft, media];
  return hashOf(JSON.stringify(decided)).slice(0, 16);
}

/** Refuses to change a status that is no longer as the caller last saw it. */
export function requireRevision(status: Status | undefined, expected: string | undefined): void {
  if (expected === undefined || (status && revisionOf(status) === expected)) return;
  throw new Refusal(
    412,
    "conflict",
    `the status has been ${status ? "changed" : "deleted"} since you read it, so nothing was overwritten.`,
    {},
    { revision: status && revisionOf(status) },
  );
}
