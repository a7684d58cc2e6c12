import { extensionOf, isHeicExtension, isPictureExtension } from "../model/media";
import type { UnsavedAttachment } from "../model/write-status";
import { cleanAttachment, readFileToAttach, refuseAttachment } from "./attach";
import { heicToJpeg, isHeic } from "./heic";
import { MissingLibrary } from "./libraries";
import { bestEffortVersionMaker } from "./version-maker";
import { playbackWarning } from "./video";

async function publishable(path: string): Promise<UnsavedAttachment<Buffer>> {
  const bytes = readFileToAttach(path);
  if (!isHeic(bytes)) {
    // A phone may convert a photo as it shares it, and keep the name.
    const isRenamedJpeg = isHeicExtension(extensionOf(path));
    return cleanAttachment(isRenamedJpeg ? `${path} as .jpg` : path, bytes);
  }
  try {
    return { extension: "jpg", content: await heicToJpeg(bytes) };
  } catch (error) {
    return refuseAttachment(
      path,
      error instanceof MissingLibrary
        ? `HEIC must be converted, and ${error.message} Or attach it as a JPEG.`
        : "it is damaged, or a kind of HEIC that cannot be read. Export it as a JPEG.",
    );
  }
}

/** The files at `paths`, ready to store: without their location, HEIC as JPEG, and large pictures with versions. */
export async function prepareAttachments(
  paths: readonly string[],
  warn: (message: string) => void,
): Promise<UnsavedAttachment<Buffer>[]> {
  const attachments: UnsavedAttachment<Buffer>[] = [];
  for (const path of paths) {
    const attachment = await publishable(path);
    const warning = playbackWarning(path, attachment.content);
    if (warning) warn(warning);
    attachments.push(attachment);
  }
  const versionsOf = bestEffortVersionMaker(warn);
  return Promise.all(
    attachments.map(async (attachment, index) => {
      if (!isPictureExtension(attachment.extension)) return attachment;
      return { ...attachment, versions: await versionsOf(paths[index] ?? "", attachment.content) };
    }),
  );
}
