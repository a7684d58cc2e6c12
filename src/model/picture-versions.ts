// A large picture's smaller versions are stored next to it. Their file names hold all that a page needs, so building
// never opens them.
import { checkLoadable, LIMITS, nameOf, type TreeEntry } from "./tree";
import type { Problem } from "./problem";

export interface PictureSize {
  width: number;
  height: number;
}

export interface VersionShape extends PictureSize {
  extension: "webp" | "jpg";
}

/** A version as read from a repository. */
export interface PictureVersion extends VersionShape {
  /** The git blob that holds it. */
  object: string;
  size: number;
}

/** A version that is yet to be committed. It is upright, in sRGB, and holds no metadata. */
export interface UnsavedVersion extends VersionShape {
  content: Uint8Array;
}

export interface PlannedVersion extends VersionShape {
  /** The number in the original picture's file name. */
  number: number;
  /** Prefixes of the original's possible hashes, separated by hyphens. */
  fingerprint: string;
  file: TreeEntry;
}

/** In pixels: the built-in column at double density, and the size that link previews ask for. */
export const FULL_WIDTH = 1200;

/** A width in pixels, and the size limit in bytes for a picture of ordinary shape at that width. */
export interface Target {
  width: number;
  budget: number;
}

/** The version for phones. Five such pictures and their page stay under 600 kB. */
export const PHONE: Target = { width: 720, budget: 100_000 };
export const FULL: Target = { width: FULL_WIDTH, budget: 300_000 };

/** Returns the size limit in bytes. It is higher for a picture over twice as tall as wide, such as a long screenshot. */
export function budgetFor({ budget }: Target, { width, height }: PictureSize): number {
  return budget * Math.max(1, height / width / 2);
}

/** Whether a picture is several screens tall, as a screenshot of a whole page is. */
export function isLong({ width, height }: PictureSize): boolean {
  return height > width * 3 && height > FULL_WIDTH;
}

/** The greatest height that WebP allows. */
export const MAX_WEBP_HEIGHT = 16_383;

/** Whether a version was narrowed or cut off to fit into a WebP. Such versions are stored, but cannot be read. */
export function isSqueezed({ height }: Pick<PictureSize, "height">): boolean {
  return height === MAX_WEBP_HEIGHT;
}

export const FINGERPRINT_DIGITS = 8;

const VERSION_FILE =
  /^x_status_git_small_(\d+)\.([1-9]\d{0,4})x([1-9]\d{0,4})\.([0-9a-f]{8}(?:-[0-9a-f]{8})*)\.(webp|jpg)$/;

export function isVersionFile(name: string): boolean {
  return VERSION_FILE.test(name);
}

export function versionFileName(number: number, fingerprint: string, version: VersionShape): string {
  return `x_status_git_small_${number}.${version.width}x${version.height}.${fingerprint}.${version.extension}`;
}

/** Parses the names of version files, and returns the versions narrowest first. */
export function planVersions(files: readonly TreeEntry[], problems: Problem[]): PlannedVersion[] {
  return files
    .filter((file) => checkLoadable(file, LIMITS.attachment, problems))
    .map((file): PlannedVersion => {
      const [, number, width, height, fingerprint = "", type] = VERSION_FILE.exec(nameOf(file.path)) ?? [];
      const extension = type === "jpg" ? "jpg" : "webp";
      return {
        number: Number(number),
        width: Number(width),
        height: Number(height),
        extension,
        fingerprint,
        file,
      };
    })
    .sort((a, b) => a.width - b.width);
}

/** Whether a version was made from `original`. One of a replaced picture would show what its author removed. */
export function isVersionOf({ fingerprint }: PlannedVersion, original: { object: string }): boolean {
  return fingerprint.split("-").includes(original.object.slice(0, FINGERPRINT_DIGITS));
}
