import { cleanAttachment } from "../../media/attach";
import { measureBytes } from "../../media/measure";
import { playbackWarning } from "../../media/video";
import { extensionOf, MEDIA_TYPES } from "../../model/media";
import type { UnsavedVersion } from "../../model/picture-versions";
import { log } from "../shared/log";
import { UserError } from "../../model/problem";
import type { Media } from "../store/uploads";

const MAX_VERSIONS = 4;

/** Apps call a file anything, such as `blob`, so its stated type stands in for a missing extension. */
async function cleaned(file: File): Promise<Media> {
  const stated = [...MEDIA_TYPES].find(([, type]) => type === file.type)?.[0];
  const bytes = Buffer.from(await file.arrayBuffer());
  if (/^....ftyp(?:hei|hev|mif1(?!.{0,40}avi))/s.test(bytes.toString("latin1", 0, 64)))
    throw new UserError(
      `cannot attach ${file.name}: the server cannot convert HEIC. Have the app send a JPEG.`,
    );
  const added = MEDIA_TYPES.has(extensionOf(file.name))
    ? undefined
    : (stated ?? (measureBytes(bytes) && "jpg"));
  const name = added ? `${file.name}.${added}` : file.name;
  const media = cleanAttachment(name, bytes);
  const warning = playbackWarning("an upload", media.content);
  if (warning) log(warning);
  return media;
}

async function versionOf(file: File): Promise<UnsavedVersion> {
  const { extension, content } = await cleaned(file);
  const size = measureBytes(content);
  if (!size || !/^(?:webp|jpe?g)$/.test(extension))
    throw new UserError("a smaller version must be a WebP or a JPEG.");
  return { ...size, extension: extension === "webp" ? "webp" : "jpg", content };
}

/** A file as it may be committed: without its metadata, and with the smaller versions that a browser has made. */
export async function mediaOf(file: File, versions: readonly File[] = []): Promise<Media> {
  if (versions.length > MAX_VERSIONS)
    throw new UserError(`a picture can have ${MAX_VERSIONS} smaller versions at most.`);
  return { ...(await cleaned(file)), versions: await Promise.all(versions.map(versionOf)) };
}
