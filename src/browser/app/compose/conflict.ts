// An edit that has been overtaken. Nothing is overwritten until the owner has seen both texts.
import { isPrivate } from "../../../model/visibility";
import type { OwnPost } from "../../../service/wire/own-posts";
import { word } from "../page";
import { NoAnswer } from "../service/failures";
import { TIMEOUTS } from "../service/request";
import { keepFile } from "./keeping";
import { isSamePicture, isTouched } from "./merge";
import { mediaIn } from "./properties";
import { newKey, sheetOf, type Picture, type Sheet } from "./sheet";
import { wordsIn } from "./summary";

const FIELD_LABELS = {
  name: "titleLabel",
  summary: "warning",
  category: "topic",
  "in-reply-to": "inReplyTo",
  published: "time",
} as const;

/** A picture of the edited status becomes a file of the sheet's own, if it can still be had. */
async function ownCopyOf(picture: Picture): Promise<Picture[]> {
  if (picture.key) return [picture];
  const response = await fetch(picture.url ?? "", { signal: AbortSignal.timeout(TIMEOUTS.change) }).catch(
    () => undefined,
  );
  if (response?.status === 404) return [];
  if (!response?.ok) throw new NoAnswer(false);
  const key = newKey();
  await keepFile(key, await response.blob());
  return [{ key, kind: picture.kind, alt: picture.alt }];
}

/** Its pictures may have moved with the status, or been removed from it. */
function picturesLeft({ pictures }: Sheet, theirs: OwnPost | undefined): Picture[] {
  const present = mediaIn(theirs?.properties ?? {}).map(({ url }) => url);
  return pictures.flatMap((picture) => {
    const url = picture.key ? picture.url : present.find((it) => isSamePicture(it, picture.url));
    return picture.key || url ? { ...picture, url } : [];
  });
}

/** It becomes a draft, unless it is private: drafts are kept in git. */
export async function asNewPost(sheet: Sheet, theirs: OwnPost | undefined): Promise<Partial<Sheet>> {
  const pictures = (await Promise.all(picturesLeft(sheet, theirs).map(ownCopyOf))).flat();
  // A published status has a time that nobody chose, and that would backdate the draft.
  const keepsTime = !sheet.editing?.isPublished || isTouched(sheet, "published");
  const fields = { ...sheet.fields, published: keepsTime ? sheet.fields.published : "" };
  return { fields, pictures, editing: undefined, isDraft: !isPrivate(sheet.visibility) };
}

/** Its text and attachments, and each other field in which it differs from the owner's. */
export function describeOtherVersion(theirs: OwnPost, mine: Sheet): string {
  const { fields } = sheetOf(theirs);
  const differing = (Object.keys(FIELD_LABELS) as (keyof typeof FIELD_LABELS)[])
    .filter((name) => fields[name] !== "" && fields[name] !== mine.fields[name])
    .map((name) => {
      const value = name === "published" ? fields[name].replace("T", " ") : fields[name];
      return `${word(FIELD_LABELS[name]).replace(/[:：]$/, "")}: ${value}`;
    });
  return [...wordsIn({ ...theirs.properties, name: [], summary: [] }), ...differing].join("\n");
}
