import type { PrivateMessage } from "../../core/federation";
import type { Ids } from "./ids";
import type { JsonObject } from "./json";
import { noteWords } from "./note-words";

/** A direct or followers-only post as ActivityPub has it. */
export function privateNote(
  siteIds: Ids,
  { post, recipients }: PrivateMessage,
  inReplyTo: string | undefined,
): JsonObject & { id: string } {
  const { url: id = "", published, content = { visibility: "direct", html: "" } } = post;
  const ids = siteIds.of(id);
  const addressees = recipients.map(({ account, handle, url }) => ({
    id: account,
    name: handle.toLowerCase(),
    url,
  }));
  const named = addressees.map((it) => it.id);
  return {
    id,
    type: "Note",
    url: id,
    attributedTo: ids.actor,
    ...(content.visibility === "followers" ? { to: [ids.followers], cc: named } : { to: named, cc: [] }),
    published,
    updated: content.edited,
    inReplyTo,
    // A tag's page lists only public statuses, so it is not linked.
    ...noteWords({ ...content, addressees }),
    attachment: content.attachments?.map(({ url, mediaType, description, width, height }) => {
      return { type: "Document", url, mediaType, name: description, width, height };
    }),
  };
}
