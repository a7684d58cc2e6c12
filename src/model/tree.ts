import { skipped, type Problem } from "./problem";

/** One line of a git tree listing. */
export interface TreeEntry {
  /** Relative to the root of the branch. */
  path: string;
  kind: "file" | "directory" | "symbolic link" | "submodule";
  object: string;
  size: number;
}

const KIB = 1024;
const MIB = 1024 * KIB;

/** In bytes. */
export const LIMITS = { text: MIB, smallFile: 64 * KIB, attachment: 100 * MIB };

export function describeSize(bytes: number): string {
  const [unit, name] = bytes >= MIB ? [MIB, "MiB"] : [KIB, "KiB"];
  return `${Math.ceil((bytes / unit) * 10) / 10} ${name}`;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/** The first segment of `path`. */
export function topOf(path: string): string {
  return path.split("/", 1)[0] ?? "";
}

const STRAY = /^(?:\.DS_Store|Thumbs\.db|desktop\.ini|\.gitkeep|\._.*|\.#.*|#.*#|\..*\.sw[a-p]|.*~)$/is;

/** Whether `name` is a file that file managers and editors leave behind. */
export function isStrayFile(name: string): boolean {
  return STRAY.test(name);
}

/** Returns why `entry` must not be loaded, or undefined if it may be. Uses only the tree listing. */
export function reasonNotToLoad(entry: TreeEntry, limit: number): string | undefined {
  if (entry.kind !== "file") {
    return `${nameOf(entry.path)} is a ${entry.kind}, which is never followed. Commit real files in its place.`;
  }
  if (entry.size > limit) {
    return `${nameOf(entry.path)} is ${describeSize(entry.size)}, over the limit of ${describeSize(limit)}. Make it smaller.`;
  }
  return undefined;
}

/** Whether `entry` may be loaded. If not, adds the reason to `problems`. */
export function checkLoadable(entry: TreeEntry, limit: number, problems: Problem[]): boolean {
  const refusal = reasonNotToLoad(entry, limit);
  if (refusal) problems.push(skipped(entry.path, refusal));
  return !refusal;
}
