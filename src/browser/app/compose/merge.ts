// Lays the owner's edit over a version that was made elsewhere.
import { nameOf } from "../../../model/tree";
import type { OwnPost, Value } from "../../../service/wire/own-posts";
import { MEDIA, valueOf } from "./properties";
import { changes, propertiesOf, sheetOf, TEXT_FIELDS, type Picture, type Sheet } from "./sheet";

/** A picture's address changes when its status moves, and its name does not. */
export function isSamePicture(url = "", other = ""): boolean {
  return nameOf(url) === nameOf(other);
}

/** Whether the owner has changed this property during the edit. */
export function isTouched(sheet: Sheet, name: string): boolean {
  return name in changes(sheet.editing?.start ?? {}, propertiesOf(sheet));
}

/** What either side has added is kept, and what either has removed is gone. */
function mergedPictures({ pictures, editing }: Sheet, theirs: readonly Picture[]): Picture[] {
  const originalOf = ({ url }: Picture): Value | undefined =>
    editing?.photos?.find((it) => isSamePicture(valueOf(it), url));
  const kept = pictures.flatMap((picture) => {
    if (picture.key) return picture;
    const [other, original] = [
      theirs.find(({ url }) => isSamePicture(url, picture.url)),
      originalOf(picture),
    ];
    const originalAlt = typeof original === "object" ? original.alt : "";
    return other ? { ...other, alt: picture.alt === originalAlt ? other.alt : picture.alt } : [];
  });
  const added = theirs.filter((it) => !originalOf(it) && !kept.some(({ url }) => isSamePicture(url, it.url)));
  return [...kept, ...added];
}

/** An edit of `theirs` that changes only what the owner has touched in `mine`. */
export function merged(mine: Sheet, theirs: OwnPost): Partial<Sheet> {
  const other = sheetOf(theirs);
  const sourceOf = (name: string): Sheet => (isTouched(mine, name) ? mine : other);
  const fields = { ...other.fields };
  for (const name of TEXT_FIELDS) fields[name] = sourceOf(name).fields[name];
  return {
    fields,
    isMarkdown: sourceOf("mp-markup").isMarkdown,
    isDraft: sourceOf("post-status").isDraft,
    visibility: sourceOf("visibility").visibility,
    pictures: MEDIA.some((name) => isTouched(mine, name))
      ? mergedPictures(mine, other.pictures)
      : other.pictures,
    editing: other.editing,
  };
}
