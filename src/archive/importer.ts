import { cleanText, oneLine } from "../model/decode";
import { extensionOf, MEDIA_TYPES } from "../model/media";
import { messageOf, UserError } from "../model/problem";
import { LIMITS } from "../model/tree";
import { draftFault, statusFiles, type Draft, type DraftAttachment } from "../model/write-status";
import type { Container } from "./container";
import type { Placement } from "./placement";
import type { ArchiveRecord, ForeignPost } from "./post";

export interface Sink {
  add: (path: string, content: string | Uint8Array) => Promise<void>;
  warn: (message: string) => void;
}

export const UNREADABLE = "that could not be read (see above)";

/** Turns the records of an archive into status directories, and counts what becomes of them. */
export class Importer {
  imported = 0;
  alreadyThere = 0;
  attachments = 0;
  missingMedia = 0;
  /** How many were left out, by reason. */
  readonly leftOut = new Map<string, number>();

  constructor(
    private readonly container: Container,
    private readonly placement: Placement,
    private readonly topic: string | undefined,
    private readonly sink: Sink,
  ) {}

  async take(record: ArchiveRecord): Promise<void> {
    const draft = await this.draftOf(record).catch((error: unknown) => {
      this.sink.warn(`skipped ${record.where}: ${oneLine(messageOf(error))}.`);
      return UNREADABLE;
    });
    if (draft === undefined) return void this.alreadyThere++;
    if (typeof draft === "string") return void this.leftOut.set(draft, (this.leftOut.get(draft) ?? 0) + 1);

    const { post, directory } = this.placement.place(draft);
    // `text` goes last, since a directory that has it but no identifier counts as the author's draft.
    for (const [name, content] of [...statusFiles(post)].reverse())
      await this.sink.add(`${directory}/${name}`, content);
    this.imported++;
    this.attachments += post.attachments.length;
  }

  /** Or why the record is left out, or nothing if it is there already. */
  private async draftOf({ where, read }: ArchiveRecord): Promise<Draft<Buffer> | string | undefined> {
    const found = await read();
    if (typeof found === "string") return found;
    const post = {
      ...found,
      topic: this.topic ?? found.topic,
      text: cleanText(found.text),
      summary: cleanText(found.summary ?? "") || undefined,
    };
    if (this.placement.has(post)) return undefined;

    const draft = { ...post, attachments: await this.attachmentsOf(where, post) };
    if (draft.text === "" && draft.attachments.length === 0 && !post.isOurs) {
      // The descriptions are all that is left of a post whose pictures are missing.
      draft.text = cleanText(post.media.map(({ description }) => description ?? "").join("\n\n"));
      if (draft.text === "" && !draft.title && !draft.summary)
        return post.media.length > 0 ? "with nothing but missing media" : "empty";
    }
    const fault = draftFault(draft);
    if (fault) throw new UserError(fault);
    return draft;
  }

  private async attachmentsOf(where: string, { media }: ForeignPost): Promise<DraftAttachment<Buffer>[]> {
    const attachments: DraftAttachment<Buffer>[] = [];
    for (const { name, description = "" } of media) {
      try {
        const extension = extensionOf(name);
        const content = await this.container.read(name, LIMITS.attachment);
        if (!MEDIA_TYPES.has(extension)) throw new UserError(`${name} is of a type that is not published`);
        if (content.length === 0) throw new UserError(`${name} is empty`);
        attachments.push({ extension, content, description: cleanText(description) || undefined });
      } catch (error) {
        this.missingMedia++;
        this.sink.warn(`warning ${where}: ${messageOf(error)}, so the post goes without it.`);
      }
    }
    return attachments;
  }
}
