export const PROFILE_PICTURES = ["avatar", "header"] as const;
export type ProfilePicture = (typeof PROFILE_PICTURES)[number];

/** Above `bytes`, a picture causes a warning, since every reader loads it. `width` is enough for it. */
export const LARGE_PICTURE: Record<ProfilePicture, { bytes: number; width: number }> = {
  avatar: { bytes: 200 * 1024, width: 400 },
  header: { bytes: 1024 * 1024, width: 1500 },
};

/** Where an uploaded or imported picture is committed, without its extension. `digest` is its hash, in hex. */
export function storedPictureStem(kind: ProfilePicture, digest: string): string {
  return `static/${kind}-${digest.slice(0, 8)}`;
}

/** Whether this program committed the picture, so that a new one may remove it. No other file is ever removed. */
export function isStoredPicture(kind: ProfilePicture, path: string): boolean {
  return new RegExp(`^static/${kind}-[\\da-f]{8}\\.\\w+$`).test(path);
}
