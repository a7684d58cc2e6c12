import { createHash } from "node:crypto";
import { versionFiles } from "../author/statuses/version-files";
import type { VersionMaker } from "../media/version-maker";
import type { Status } from "../model/status";
import { roleOf } from "../model/status-plan";
import { nameOf, type TreeEntry } from "../model/tree";
import { textFile, type UnsavedAttachment } from "../model/write-status";
import { loadAttachment, withVersions } from "./attachments";
import type { AuthorChanges } from "./author-changes";
import type { Container } from "./container";
import type { ForeignMedia, ForeignPost } from "./post";
import { textAfterAttaching } from "./status-text";

const MEDIA_FILE = /^x_status_git_(media|small)_(\d+)(.*)$/is;

/** The new state of each file in a status directory: new content, an existing blob, or undefined to remove it. */
export type DirectoryChanges = Map<string, string | Uint8Array | { object: string } | undefined>;

/** The files that share a number: an attachment, its description and its smaller versions. */
type Slot = TreeEntry[];

interface NewMedia {
  media: ForeignMedia;
  attachment: UnsavedAttachment<Buffer>;
}

/** Returns the git blob hash of `content`. The length of `sample`, any hash in the repository, selects the algorithm. */
function blobHash(content: Buffer, sample: string): string {
  const hash = createHash(sample.length > 40 ? "sha256" : "sha1");
  return hash.update(`blob ${content.length}\0`).update(content).digest("hex");
}

function slotsOf(files: readonly TreeEntry[]): Slot[] {
  const slots = new Map<number, Slot>();
  for (const file of files) {
    const number = Number(MEDIA_FILE.exec(nameOf(file.path))?.[2]);
    if (number >= 0) slots.set(number, [...(slots.get(number) ?? []), file]);
  }
  return [...slots].sort(([a], [b]) => a - b).map(([, slot]) => slot);
}

/** Inserts each new file after the one that precedes it in the post, or else before the one that follows it. */
function merged(slots: readonly Slot[], inPost: readonly (Slot | NewMedia)[]): (Slot | NewMedia)[] {
  const order: (Slot | NewMedia)[] = [...slots];
  const firstKept = inPost.find((it) => Array.isArray(it));
  let place = firstKept ? order.indexOf(firstKept) : order.length;
  for (const item of inPost) {
    if (Array.isArray(item)) place = order.indexOf(item) + 1;
    else order.splice(place++, 0, item);
  }
  return order;
}

function renumbered(slots: readonly Slot[], order: readonly (Slot | NewMedia)[]): DirectoryChanges {
  const changes: DirectoryChanges = new Map(slots.flat().map(({ path }) => [nameOf(path), undefined]));
  order.forEach((item, index) => {
    const stem = `x_status_git_media_${index + 1}`;
    if (Array.isArray(item)) {
      for (const { path, object } of item)
        changes.set(nameOf(path).replace(MEDIA_FILE, `x_status_git_$1_${index + 1}$3`), { object });
    } else {
      const { extension, content, description } = item.attachment;
      changes.set(`${stem}.${extension}`, content);
      if (description) changes.set(`${stem}.alt`, textFile(description));
      for (const [name, version] of versionFiles(item.attachment, index + 1)) changes.set(name, version);
    }
  });
  return changes;
}

/** Adds media that an earlier import lacked to its statuses, and keeps what the author has changed since. */
export class LateMedia {
  constructor(
    private readonly container: Container,
    private readonly author: AuthorChanges,
    private readonly versionsOf: VersionMaker,
  ) {}

  /** `files` are those in the status's directory. Returns a string that says why, if the media cannot be added. */
  async changesFor(
    post: ForeignPost,
    status: Status,
    files: readonly TreeEntry[],
  ): Promise<{ changes: DirectoryChanges; added: number } | string | undefined> {
    const sizes = post.media.map(({ name }) => this.container.sizeOf(name)).filter(Boolean);
    // Fast path: equal sizes mean that nothing was missing, so no file need be read.
    if (sizes.length === 0 || String(sizes) === String(status.attachments.map(({ size }) => size)))
      return undefined;

    const slots = slotsOf(files);
    const { inPost, missing } = await this.match(post, status, slots, files[0]?.object ?? "");
    const arrivals = inPost.filter((it): it is NewMedia => !Array.isArray(it));
    if (arrivals.length === 0) return undefined;
    const { added } = await this.author.history();
    const matched = new Set(
      inPost.flatMap((it) => (Array.isArray(it) ? it.map(({ object }) => object) : [])),
    );
    // A newer archive can hold the same pictures encoded differently.
    const unknown = status.attachments.filter(({ object }) => !matched.has(object) && !added.has(object));
    if (unknown.length >= arrivals.length) return undefined;
    if (unknown.length > 0)
      return "its files differ from this archive's, so it is unknown which it lacks. Add them by hand";
    if (await this.author.isUncommitted(status.directory))
      return "it has uncommitted changes. Commit or undo them, and import again";

    for (const arrival of arrivals)
      arrival.attachment = await withVersions(arrival.attachment, arrival.media.name, this.versionsOf);
    const changes = renumbered(slots, merged(slots, inPost));
    const attached = arrivals.map(({ media }) => media);
    const text = textAfterAttaching(post, status, attached, missing);
    const textName = files.map(({ path }) => nameOf(path)).find((name) => roleOf(name) === "text");
    if (text !== status.text && textName) changes.set(textName, textFile(text));
    return { changes, added: arrivals.length };
  }

  /**
   * Matches the post's media, in order, to existing slots or to new arrivals. Media that the author removed is omitted.
   */
  private async match(
    post: ForeignPost,
    status: Status,
    slots: readonly Slot[],
    sampleObject: string,
  ): Promise<{ inPost: (Slot | NewMedia)[]; missing: ForeignMedia[] }> {
    const inPost: (Slot | NewMedia)[] = [];
    const missing: ForeignMedia[] = [];
    for (const media of post.media) {
      const attachment = await loadAttachment(this.container, media).catch(() => void missing.push(media));
      if (!attachment) continue;
      const object = blobHash(attachment.content, sampleObject);
      const slot = slots.find((it) => !inPost.includes(it) && it.some((file) => file.object === object));
      if (slot) inPost.push(slot);
      else if (!(await this.author.hasRemoved(status.directory, object))) inPost.push({ media, attachment });
    }
    return { inPost, missing };
  }
}
