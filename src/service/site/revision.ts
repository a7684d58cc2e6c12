import type { Status } from "../../model/status";
import { hashOf } from "../shared/hash";

/**
 * Changes with anything about a status that its author decides, and is what "changed" means to the index, to a
 * conditional update and to the announcer. Smaller versions of a picture make no new revision.
 */
export function revisionOf(status: Status): string {
  const { id, identifier, text, markup, title, summary, replyTo, language, topic, created, draft } = status;
  const media = status.attachments.map(({ object, description }) => [object, description]);
  const decided = [
    id,
    identifier,
    text,
    markup,
    title,
    summary,
    replyTo,
    language,
    topic,
    created,
    draft,
    media,
    // Left out for a public status, so that the revisions which are stored already stay valid.
    ...(status.visibility ? [status.visibility] : []),
  ];
  return hashOf(JSON.stringify(decided)).slice(0, 16);
}
