// What a request to post or to edit asks for.
import { quoted } from "../../../model/problem";
import { SENSITIVE } from "../../../model/sensitive";
import { parseTime, type Time } from "../../../model/time";
import { canonicalLanguage } from "../../../model/words";
import type { DescribedUploads } from "../../core/owning/described-uploads";
import type { PostEdit } from "../../core/owning/own-posts";
import { invalid } from "../../http/http-error";
import type { ListedPost } from "../../wire/posts";
import { acctOf, attachmentIds } from "./ids";
import type { Parameters } from "./parameters";
import type { Call } from "./route";
import { visibilityIn } from "./visibility";

export function scheduledTimeIn(given: Parameters): Time | undefined {
  const written = given.text("scheduled_at");
  if (written === "") return undefined;
  const time =
    parseTime(written) ??
    invalid(`scheduled_at holds ${quoted(written)}. Write it like 2026-03-02T10:15:00Z.`);
  return time.instant > Date.now() ? time : invalid("scheduled_at has passed. Choose a later time.");
}

/** Apps name a language with every post, and know no regions. Returns "" for the site's, and undefined for no change. */
export function languageIn({ given, entities }: Call, present?: string): string | undefined {
  const written = given.text("language");
  const tag =
    written &&
    (canonicalLanguage(written) ?? invalid(`language holds ${quoted(written)}. Give a code such as en.`));
  const fits = (other: string | undefined): boolean => other === tag || other?.replace(/-.*/, "") === tag;
  return tag === "" || fits(present) ? undefined : fits(entities.language) ? "" : tag;
}

/** A status hides its pictures only behind a warning. */
export function warningIn(given: Parameters): string {
  if (given.text("spoiler_text") === SENSITIVE && given.has("sensitive") && !given.flag("sensitive"))
    return "";
  return (
    given.text("spoiler_text") ||
    (given.flag("sensitive") && given.list("media_ids").length > 0 ? SENSITIVE : "")
  );
}

/** An app starts an answer with a mention of its author, and a feed has no handle that could be mentioned. */
export function textIn(given: Parameters, parent?: ListedPost): string {
  if (given.has("poll[options]") && given.list("poll[options]").length > 0)
    invalid("this site cannot create polls.");
  const text = given.text("status");
  const madeUp = parent && !parent.author.handle.startsWith("@") ? `@${acctOf(parent.author)}` : undefined;
  return madeUp && text.startsWith(madeUp) ? text.slice(madeUp.length).trimStart() : text;
}

/** Stores the descriptions that come with a request, and returns the numbers of the uploads among `ids`. */
export function describedUploads(
  uploads: DescribedUploads,
  given: Parameters,
  ids: readonly string[],
): number[] {
  for (const record of given.records("media_attributes")) {
    const [id = "", description] = [record.get("id"), record.get("description")];
    if (description !== undefined && ids.includes(id) && uploads.find(Number(id)))
      uploads.describe(Number(id), description);
  }
  return ids.map((id) =>
    /^\d{1,16}$/.test(id) ? Number(id) : invalid(`media_ids holds ${quoted(id)}, which is no id.`),
  );
}

/** As on Mastodon, an edit names everything that the post is to have. */
export function editIn(call: Call, post: ListedPost, uploads: DescribedUploads): PostEdit {
  const { given } = call;
  if ((visibilityIn(given, "visibility") ?? post.visibility) !== post.visibility)
    invalid(
      "an edit cannot change who may read a post, so nothing was changed. Delete it, and post it again.",
    );
  const [present, wanted] = [attachmentIds(post.id, post.attachments), given.list("media_ids")];
  const descriptions = given.records("media_attributes").flatMap((record) => {
    const [index, description] = [present.indexOf(record.get("id") ?? ""), record.get("description")];
    return index < 0 || description === undefined ? [] : [[index, description] as const];
  });
  return {
    ...{ text: textIn(given), summary: warningIn(given), language: languageIn(call, post.language) },
    detach: present.flatMap((id, index) => (wanted.includes(id) ? [] : index)),
    descriptions: new Map(descriptions),
    uploads: describedUploads(
      uploads,
      given,
      wanted.filter((id) => !present.includes(id)),
    ),
  };
}
