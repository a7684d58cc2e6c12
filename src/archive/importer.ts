import type { BulkCommit } from "../author/git/bulk-commit";
import { versionFiles } from "../author/statuses/version-files";
import type { VersionMaker } from "../media/version-maker";
import { cleanText, oneLine } from "../model/decode";
import { messageOf, UserError } from "../model/problem";
import type { Status } from "../model/status";
import { statusError, statusFiles, type UnsavedStatus, type UnsavedAttachment } from "../model/write-status";
import { loadAttachment, withVersions } from "./attachments";
import type { AuthorChanges } from "./author-changes";
import type { Container } from "./container";
import type { LateMedia } from "./late-media";
import { mendedFiles } from "./mend";
import type { Placement } from "./placement";
import type { ArchiveRecord, ForeignMedia, ForeignPost, Withheld } from "./post";
import { Tally } from "./tally";
import { textFromDescriptions, statusTextOf } from "./status-text";

export interface Sink {
  set: BulkCommit["set"];
  warn: (message: string) => void;
  versionsOf: VersionMaker;
}

export const UNREADABLE = "that could not be read (see above)";

/** Turns the records of an archive into status directories, and counts what becomes of them. */
export class Importer {
  readonly tally = new Tally();
  /** The directories that have gained media, tracked because an archive can contain a post twice. */
  private readonly completed = new Set<string>();
  private readonly mended = new Set<string>();

  constructor(
    private readonly container: Container,
    private readonly placement: Placement,
    private readonly lateMedia: LateMedia,
    private readonly author: AuthorChanges,
    private readonly topic: string | undefined,
    private readonly sink: Sink,
  ) {}

  async take({ where, read }: ArchiveRecord): Promise<void> {
    const found = await this.orUnreadable(where, read);
    if (typeof found === "string") return this.tally.leaveOut(found);
    if ("reason" in found) return this.withhold(found);
    const post = {
      ...found,
      topic: this.topic ?? found.topic?.normalize(),
      text: cleanText(found.text),
      summary: cleanText(found.summary ?? "") || undefined,
    };
    if (this.placement.has(post)) {
      this.tally.alreadyThere++;
      const status = this.committedStatusOf(post);
      if (status) await this.mend(post, status);
      if (status) await this.addLateMedia(post, status);
    } else {
      const status = await this.orUnreadable(where, () => this.statusOf(where, post));
      if (typeof status === "string") return this.tally.leaveOut(status);
      await this.write(status);
    }
    if (post.doubt) this.tally.doubt(post.doubt, post.instant);
  }

  private async orUnreadable<T>(where: string, step: () => T | Promise<T>): Promise<T | string> {
    try {
      return await step();
    } catch (error) {
      this.sink.warn(`skipped ${where}: ${oneLine(messageOf(error))}.`);
      return UNREADABLE;
    }
  }

  private withhold({ reason, identifier, isUnlisted }: Withheld): void {
    this.tally.leaveOut(reason);
    for (const status of this.placement.committedAs(identifier))
      this.tally.unwanted.set(status.directory, { status, reason, isUnlisted });
  }

  private committedStatusOf(post: ForeignPost): Status | undefined {
    const candidates = this.placement.committedAs(post.identifier);
    return candidates.length === 1
      ? candidates[0]
      : candidates.find((it) => it.id === post.id && it.instant === post.instant);
  }

  private async mend(post: ForeignPost, status: Status): Promise<void> {
    const { directory } = status;
    const files = mendedFiles(post, status, this.placement.textAndMediaOf(status));
    if (files.size === 0 || this.mended.has(directory)) return;
    if (await this.author.isUncommitted(directory))
      return this.sink.warn(
        `warning ${directory}: its links and language were not updated, as it has uncommitted changes. Commit or undo them, and import again.`,
      );
    for (const [name, content] of files) await this.sink.set(`${directory}/${name}`, content);
    this.tally.mended = this.mended.add(directory).size;
  }

  private async addLateMedia(post: ForeignPost, status: Status): Promise<void> {
    if (this.completed.has(status.directory)) return;
    const found = await this.lateMedia.changesFor(post, status, this.placement.textAndMediaOf(status));
    if (typeof found === "string")
      this.sink.warn(`warning ${status.directory}: no media was added, as ${found}.`);
    if (typeof found !== "object") return;
    for (const [name, content] of found.changes) await this.sink.set(`${status.directory}/${name}`, content);
    this.completed.add(status.directory);
    this.tally.lateMedia.statuses++;
    this.tally.lateMedia.attachments += found.added;
  }

  private async write(status: UnsavedStatus<Buffer>): Promise<void> {
    const { post, directory } = this.placement.place(status);
    const versions = post.attachments.flatMap((attachment, index) => versionFiles(attachment, index + 1));
    // `text` goes last, since a directory that has it but no identifier counts as the author's own work.
    for (const [name, content] of [...statusFiles(post), ...versions].reverse())
      await this.sink.set(`${directory}/${name}`, content);
    this.tally.imported++;
    const { languages } = this.tally;
    if (post.language) languages.set(post.language, (languages.get(post.language) ?? 0) + 1);
    this.tally.attachments += post.attachments.length;
  }

  /** Returns the status for a post, or a string that says why it is skipped. */
  private async statusOf(where: string, post: ForeignPost): Promise<UnsavedStatus<Buffer> | string> {
    const attached = await this.attachmentsOf(where, post);
    const status = {
      ...post,
      ...statusTextOf(post, [...attached.keys()]),
      attachments: [...attached.values()],
    };
    if (status.text === "" && attached.size === 0 && !post.isOurs) {
      Object.assign(status, textFromDescriptions(post.media));
      if (status.text === "" && !status.title && !status.summary)
        return post.media.length > 0 ? "with nothing but missing media" : "empty";
    }
    const fault = statusError(status);
    if (fault) throw new UserError(fault);
    return status;
  }

  private async attachmentsOf(
    where: string,
    post: ForeignPost,
  ): Promise<Map<ForeignMedia, UnsavedAttachment<Buffer>>> {
    const attached = new Map<ForeignMedia, UnsavedAttachment<Buffer>>();
    for (const media of post.media) {
      try {
        attached.set(media, await loadAttachment(this.container, media));
      } catch (error) {
        this.tally.missingMedia++;
        if (!media.isUsuallyAbsent || this.container.sizeOf(media.name) !== undefined)
          this.sink.warn(`warning ${where}: ${messageOf(error)}, so the post goes without it.`);
      }
    }
    return new Map(
      await Promise.all(
        [...attached].map(
          async ([media, it]) => [media, await withVersions(it, media.name, this.sink.versionsOf)] as const,
        ),
      ),
    );
  }
}
