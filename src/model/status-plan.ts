import { MEDIA_EXTENSIONS, MEDIA_TYPES, mediaKind } from "./media";
import { isVersionFile, planVersions, type PlannedVersion } from "./picture-versions";
import { quoted, skipped, warning, type Problem } from "./problem";
import { FORMAT_VERSION } from "./status";
import { checkLoadable, isStrayFile, LIMITS, nameOf, reasonNotToLoad, type TreeEntry } from "./tree";

export type Role =
  | "text"
  | "version"
  | "author"
  | "title"
  | "date"
  | "identifier"
  | "summary"
  | "reply"
  | "markup"
  | "language"
  | "visibility"
  | "edited"
  | "moved"
  | "draftVersion"
  | "topic";

export interface PlannedAttachment {
  /** The number in its file name. */
  number: number;
  file: TreeEntry;
  extension: string;
  mediaType: string;
  description?: TreeEntry;
  /** All versions with this number, including those of a picture that it replaced. */
  versions: PlannedVersion[];
}

/** The files of a status directory, by role. It is made from names and sizes, before any content is loaded. */
export interface StatusPlan {
  directory: string;
  topic: string | undefined;
  files: Partial<Record<Role, TreeEntry>> & Record<"text" | "date" | "identifier", TreeEntry>;
  attachments: PlannedAttachment[];
  /** The highest media number in any file name, published or not. */
  lastMediaNumber: number;
}

const NUMBERED_ROLES: readonly Role[] = ["version", "author", "title", "date", "identifier"];
const NAMED_ROLE =
  /^(?:x_status_git_(?!text)|(?=text|visibility))(text|summary|reply|markup|language|visibility|edited|moved)(?:\.txt)?$/;
const MEDIA_FILE = /^x_status_git_media_(\d+)\.(alt(?=\.txt$)|.+)/is;
const BACKUP = /\.(?:bak|orig|old|tmp|save|swp)$/i;

export function roleOf(name: string): Role | undefined {
  if (name[1] === "=") return NUMBERED_ROLES[name.charCodeAt(0) - 48];
  return NAMED_ROLE.exec(name.toLowerCase())?.[1] as Role | undefined;
}

/** Returns a date to use as the example in a message, taken from the directory's path if possible. */
export function exampleDay(directory: string): string {
  return /^\d{4}\/\d\d\/\d\d/.exec(directory)?.[0].replaceAll("/", "-") ?? "2026-03-02";
}

function planAttachments(
  entries: readonly TreeEntry[],
  versionFiles: readonly TreeEntry[],
  problems: Problem[],
): PlannedAttachment[] {
  const allVersions = planVersions(versionFiles, problems);
  const media = entries.map((file) => {
    const [, number = "", extension = ""] = MEDIA_FILE.exec(nameOf(file.path)) ?? [];
    return { file, number: Number(number), extension: extension.toLowerCase() };
  });
  const descriptions = new Map(
    media.filter((it) => it.extension === "alt").map((it) => [it.number, it.file]),
  );
  const described = new Set<number>();
  const planned: PlannedAttachment[] = [];
  for (const { file, number, extension } of media.sort((a, b) => a.number - b.number)) {
    if (extension === "alt") continue;
    described.add(number);
    const mediaType = MEDIA_TYPES.get(extension);
    if (!mediaType) {
      problems.push(
        skipped(file.path, `this type is not published. Convert it to one of: ${MEDIA_EXTENSIONS}.`),
      );
    } else if (checkLoadable(file, LIMITS.attachment, problems)) {
      const versions =
        mediaKind(mediaType) === "image" ? allVersions.filter((it) => it.number === number) : [];
      planned.push({ number, file, extension, mediaType, description: descriptions.get(number), versions });
    }
  }
  for (const [number, { path }] of descriptions) {
    if (!described.has(number))
      problems.push(warning(path, "describes no attachment. Add one, or remove it."));
  }
  return planned;
}

/** Classifies the files of one status directory by role, or adds to `problems` why it cannot be published. */
export function planStatus(
  directory: string,
  topic: string | undefined,
  entries: readonly TreeEntry[],
  problems: Problem[],
  /** For a draft: its files that stand in for those roles. */
  ofDraft?: Partial<Record<Role, TreeEntry>>,
): StatusPlan | undefined {
  const skip = (message: string): undefined => void problems.push(skipped(directory, message));
  const files: Partial<Record<Role, TreeEntry>> = { ...ofDraft };
  const media: TreeEntry[] = [];
  const versionFiles: TreeEntry[] = [];
  let isEmpty = true;

  for (const entry of entries) {
    const name = entry.path.slice(directory.length + 1);
    if (isStrayFile(name)) continue;
    const role = roleOf(name);
    if (!role && isVersionFile(name)) {
      versionFiles.push(entry);
      continue;
    }
    isEmpty = false;
    if (!role && !MEDIA_FILE.test(name)) continue;
    const earlier = role && files[role];
    // `4=a.bak` may be a real identifier, so it counts as a backup only after a `4=a`, which sorts before it.
    if ((earlier || !role) && BACKUP.test(name)) continue;
    if (earlier) return skip(`two ${role} files, ${nameOf(earlier.path)} and ${name}. Remove one of them.`);
    const isSmall = role !== undefined || /\.alt(?:\.txt)?$/i.test(name);
    const refusal = reasonNotToLoad(
      entry,
      role === "text" ? LIMITS.text : isSmall ? LIMITS.smallFile : Infinity,
    );
    if (refusal) return skip(refusal);
    if (role) files[role] = entry;
    else media.push(entry);
  }
  if (isEmpty) return undefined;

  const { version, text, date, identifier } = files;
  if (version && nameOf(version.path) !== `0=${FORMAT_VERSION}`) {
    return skip(unknownVersion(nameOf(version.path).slice(2)));
  }
  if (!text) return skip("no text. Add a file named text holding the status.");
  if (!date) {
    const day = exampleDay(directory);
    return skip(`no date. Add a file 3=${day} holding a time such as ${day}T10:15:00Z.`);
  }
  if (!identifier) {
    return skip(
      "no identifier. Add a file such as 4=first-post holding an IRI such as tag:example.com,2026:first-post.",
    );
  }
  const attachments = media.length > 0 ? planAttachments(media, versionFiles, problems) : [];
  const lastMediaNumber = media.reduce(
    (last, { path }) => Math.max(last, Number(MEDIA_FILE.exec(nameOf(path))?.[1])),
    0,
  );
  return { directory, topic, files: files as StatusPlan["files"], attachments, lastMediaNumber };
}

export function unknownVersion(version: string, known = FORMAT_VERSION): string {
  return `unknown format version ${quoted(version)}. Upgrade status-git, or make it ${known}.`;
}

/** The files whose content `parseStatus` needs. Attachments are not among them. */
export function filesToLoad(plan: StatusPlan): TreeEntry[] {
  const files = Object.values(plan.files);
  for (const { description } of plan.attachments) if (description) files.push(description);
  return files;
}

/**
 * Returns the plan with each file mapped through `replace`. An attachment or a description that maps to undefined is
 * dropped.
 */
export function replaceFiles(
  plan: StatusPlan,
  replace: (entry: TreeEntry, limit: number) => TreeEntry | undefined,
): StatusPlan | undefined {
  const files = { ...plan.files };
  for (const [role, entry] of Object.entries(files) as [Role, TreeEntry][]) {
    const replaced = replace(entry, role === "text" ? LIMITS.text : LIMITS.smallFile);
    if (!replaced) return undefined;
    files[role] = replaced;
  }
  const attachments = plan.attachments.flatMap((attachment) => {
    const file = replace(attachment.file, LIMITS.attachment);
    const description = file && attachment.description && replace(attachment.description, LIMITS.smallFile);
    if (!file) return [];
    const versions = attachment.versions.flatMap((version) => {
      const replaced = replace(version.file, LIMITS.attachment);
      return replaced ? [{ ...version, file: replaced }] : [];
    });
    return [{ ...attachment, file, description, versions }];
  });
  return { ...plan, files, attachments };
}
