import { heicToJpeg, isHeic } from "../media/heic";
import { measureBytes } from "../media/measure";
import type { VersionMaker } from "../media/version-maker";
import { cleanText } from "../model/decode";
import { extensionOf, isPictureExtension, MEDIA_TYPES } from "../model/media";
import { messageOf, UserError } from "../model/problem";
import { LIMITS } from "../model/tree";
import type { UnsavedAttachment } from "../model/write-status";
import type { Container } from "./container";
import type { ForeignMedia } from "./post";

async function converted(name: string, heic: Buffer): Promise<Buffer> {
  try {
    return await heicToJpeg(heic);
  } catch (error) {
    throw new UserError(`${name} is HEIC that could not be converted (${messageOf(error)})`);
  }
}

/** Throws if the file is missing or cannot be published. */
export async function loadAttachment(
  container: Container,
  { name, extension = extensionOf(name), description = "" }: ForeignMedia,
): Promise<UnsavedAttachment<Buffer>> {
  if (!name) throw new UserError("an attachment names no file");
  const content = await container.read(name, LIMITS.attachment);
  const words = cleanText(description) || undefined;
  if (isHeic(content))
    return { extension: "jpg", content: await converted(name, content), description: words };
  if (!MEDIA_TYPES.has(extension)) throw new UserError(`${name} is of a type that is not published`);
  if (content.length === 0) throw new UserError(`${name} is empty`);
  return { extension, content, description: words };
}

/** Adds smaller versions to pictures. A file that is only named like a picture is imported as it is. */
export async function withVersions(
  attachment: UnsavedAttachment<Buffer>,
  name: string,
  versionsOf: VersionMaker,
): Promise<UnsavedAttachment<Buffer>> {
  const { extension, content } = attachment;
  if (!isPictureExtension(extension) || !measureBytes(content)) return attachment;
  return { ...attachment, versions: await versionsOf(name, content) };
}

/** Returns the media's descriptions, as the text of a post that has no other text and whose pictures are missing. */
export function descriptionsAsText(media: readonly ForeignMedia[]): string {
  return cleanText(media.map(({ description }) => description ?? "").join("\n\n"));
}

/** Joins the text on either side of something removed, keeping the wider of the two gaps. */
export function joinAcrossGap(before: string, after: string): string {
  const [left, right] = [before.trimEnd(), after.trimStart()];
  const gaps = [before.slice(left.length), after.slice(0, after.length - right.length)];
  const breaks = (gap: string): number => gap.split("\n").length;
  const [gap = ""] = gaps.sort((a, b) => breaks(b) - breaks(a) || b.length - a.length);
  return left + gap + right;
}

/** Removes the placeholder links of `attached` media from `text`, except those that a `missing` file also uses. */
export function withoutPlaceholders(
  text: string,
  attached: readonly ForeignMedia[],
  missing: readonly ForeignMedia[],
): string {
  let result = text;
  for (const { placeholder } of attached) {
    if (!placeholder) continue;
    const pattern = new RegExp(`${placeholder.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}(?!=")`, "g");
    const found = [...result.matchAll(pattern)];
    const last = found.at(-1);
    if (last && found.length > missing.filter((it) => it.placeholder === placeholder).length)
      result = joinAcrossGap(result.slice(0, last.index), result.slice(last.index + placeholder.length));
  }
  return result.trim();
}
