// A backup is a tar file: the manifest, a git bundle in parts, files of the git directory, and the checksums of all those.
import * as z from "zod/mini";
import { UserError } from "../model/problem";

export const FORMAT = { format: "status-git-backup", version: 1 } as const;

export const MANIFEST = "status-git-backup.json";
export const CHECKSUMS = "SHA256SUMS";
/** The start of the name of each file that is copied from the git directory. */
export const FILES = "files/";
export const SERVICE_FOLDER = "status-git-service";
export const LFS_OBJECTS = "lfs/objects";
/** In the git directory. It holds the digest of the backup that the repository was restored from. */
export const RESTORED_FROM = "status-git-restored-from";

const Manifest = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  release: z.string(),
  createdAt: z.string().check(z.regex(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/)),
  objectFormat: z.enum(["sha1", "sha256"]),
  /** The branch that HEAD names. */
  head: z.optional(z.string().check(z.startsWith("refs/"))),
  /** The repository's own git config, in order. */
  config: z.array(z.tuple([z.string().check(z.regex(/^[a-z\d]/)), z.string()])),
  /** These three tell one site's backups from another's. */
  firstCommit: z.optional(z.string()),
  keyFingerprint: z.optional(z.string()),
  hasDatabase: z.boolean(),
});
export type Manifest = z.infer<typeof Manifest>;

/** `name` is how messages refer to the backup. */
export function parseManifest(json: string, name: string): Manifest {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    value = undefined;
  }
  const { data } = z.object({ format: z.literal(FORMAT.format), version: z.number() }).safeParse(value);
  if (data && data.version > FORMAT.version)
    throw new UserError(
      `${name} is from a later release: its format is version ${data.version}, and this release reads version ${FORMAT.version}. Upgrade status-git.`,
    );
  const manifest = Manifest.safeParse(value).data;
  if (!manifest) throw new Error(`its ${MANIFEST} cannot be read`);
  return manifest;
}

/** Of several values the last counts, as it does for git. */
export function settingIn({ config }: Manifest, name: string): string | undefined {
  return config.findLast(([key]) => key === name.toLowerCase())?.[1];
}

/** Part 0 is the bundle's header, and the others are its pack. Tar needs a size before the content, and a pack has none until it ends. */
export function bundlePart(index: number): string {
  return `repository.bundle.${String(index).padStart(6, "0")}`;
}

/** Caches, locks, and notes that are true of one server only. */
const PASSING_FILE = /^status-git-(?:config|last-(?:backup|release|tip)|restored-from)$/;
const PASSING_IN_FOLDER = /^(?:media-cache|backup-snapshot|.*-lock-\d+-.+|.*\.lock|.*\.sock)$/;

/** Whether a backup holds the file at `path` in the git directory. Nothing else may be restored, such as a hook. */
export function isKeptFile(path: string): boolean {
  const names = path.split("/");
  if (names.some((name) => /^\.{0,2}$|[\\\x00-\x1f]/.test(name))) return false;
  if (names[0] === SERVICE_FOLDER) return names.length > 1 && !PASSING_IN_FOLDER.test(names[1] ?? "");
  if (path.startsWith(`${LFS_OBJECTS}/`)) return /^[\da-f]{64}$/.test(names.at(-1) ?? "");
  return path === "shallow" || (/^status-git-[a-z-]+(?:\.json)?$/.test(path) && !PASSING_FILE.test(path));
}
