export type MediaKind = "image" | "audio" | "video";

/** The attachment types that are published, by extension. None can run scripts, which is why SVG is absent. */
export const MEDIA_TYPES: ReadonlyMap<string, string> = new Map([
  ["jpg", "image/jpeg"],
  ["jpeg", "image/jpeg"],
  ["png", "image/png"],
  ["gif", "image/gif"],
  ["webp", "image/webp"],
  ["avif", "image/avif"],
  ["mp3", "audio/mpeg"],
  ["m4a", "audio/mp4"],
  ["aac", "audio/aac"],
  ["ogg", "audio/ogg"],
  ["oga", "audio/ogg"],
  ["opus", "audio/ogg"],
  ["flac", "audio/flac"],
  ["wav", "audio/wav"],
  ["mp4", "video/mp4"],
  ["m4v", "video/mp4"],
  ["mov", "video/quicktime"],
  ["webm", "video/webm"],
  ["ogv", "video/ogg"],
]);

export const MEDIA_EXTENSIONS = [...MEDIA_TYPES.keys()].join(", ");

/** HEIC is never published, but it can be converted. */
export function isHeicExtension(extension: string): boolean {
  return extension === "heic" || extension === "heif";
}

export function isAttachable(extension: string): boolean {
  return MEDIA_TYPES.has(extension) || isHeicExtension(extension);
}

export function isPictureExtension(extension: string): boolean {
  return MEDIA_TYPES.get(extension)?.startsWith("image/") ?? false;
}

export function mediaKind(mediaType: string): MediaKind {
  return mediaType.slice(0, mediaType.indexOf("/")) as MediaKind;
}

/** Returns the extension in lower case, without the dot. */
export function extensionOf(path: string): string {
  return /\.([^./\\]*)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}
