// A large picture's smaller versions lie beside it. Their names tell all that a page needs, so none is opened.
import { admit, LIMITS, nameOf, type TreeEntry } from "./tree";
import type { Problem } from "./problem";

export interface VersionShape {
  width: number;
  height: number;
  extension: "webp" | "jpg";
}

/** A version as read from a repository. */
export interface PictureVersion extends VersionShape {
  /** The git blob that holds it. */
  object: string;
  size: number;
}

/** A version on its way into a repository. It is upright, in sRGB, and holds no metadata. */
export interface UnsavedVersion extends VersionShape {
  content: Uint8Array;
}

export interface PlannedVersion extends VersionShape {
  /** The one in its original's name. */
  number: number;
  /** The start of each hash that its original may go by, parted by hyphens. */
  fingerprint: string;
  file: TreeEntry;
}

/** In pixels: the built-in column at double density, and the size that link previews ask for. */
export const FULL_WIDTH = 1200;

/** A width in pixels, and the most bytes that a picture of ordinary shape may take at it. */
export interface Target {
  width: number;
  budget: number;
}

/** Five of these, and the page around them, stay under 600 kB. */
export const PHONE: Target = { width: 720, budget: 100_000 };
export const FULL: Target = { width: FULL_WIDTH, budget: 300_000 };

/** A picture over twice as tall as it is wide, such as a long screenshot, gets more. */
export function budgetFor({ budget }: Target, { width, height }: { width: number; height: number }): number {
  return budget * Math.max(1, height / width / 2);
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

/** Narrowest first. */
export function planVersions(files: readonly TreeEntry[], problems: Problem[]): PlannedVersion[] {
  return files
    .filter((file) => admit(file, LIMITS.attachment, problems))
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

/** False once the picture has been replaced, when the version would show what its author took away. */
export function isVersionOf({ fingerprint }: PlannedVersion, original: { object: string }): boolean {
  return fingerprint.split("-").includes(original.object.slice(0, FINGERPRINT_DIGITS));
}
