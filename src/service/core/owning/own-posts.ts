import { readDrafts } from "../../../author/statuses/drafts";
import { markupOf, typedText } from "../../../author/statuses/text";
import { UserError } from "../../../model/problem";
import type { Markup, Status } from "../../../model/status";
import type { Time } from "../../../model/time";
import { nameOf } from "../../../model/tree";
import { isPrivate, type Visibility } from "../../../model/visibility";
import type { LiveSite } from "../../site/live-site";
import { statusAt } from "../../site/lookup";
import { revisionOf } from "../../site/revision";
import type { StatusIndex } from "../../site/status-index";
import type { Tables } from "../../store/store";
import type { Media } from "../../store/uploads";
import type { ListedPost } from "../../wire/posts";
import type { Idempotency, Posting } from "../posting";
import type { PrivateFiles } from "../private/private-files";
import type { PrivateEdit, PrivatePosting } from "../private/private-posting";
import { NoSuchPost } from "../reading/post-finder";
import { OWNER_ID } from "../reading/post-views";
import type { DescribedUploads } from "./described-uploads";

export interface NewPost {
  text: string;
  markup: Markup;
  summary?: string;
  language?: string;
  visibility: Visibility;
  replyTo?: string;
  /** The numbers of described uploads. */
  uploads: readonly number[];
  /** When it is to be published, if not now. */
  time?: Time;
}

export type PostEdit = Omit<PrivateEdit, "attach"> & { uploads: readonly number[] };

/** The owner's posts of every visibility, for a caller that need not know whether git or the database holds one. */
export class OwnPosts {
  constructor(
    private readonly site: LiveSite,
    private readonly index: StatusIndex,
    private readonly store: Tables<"posts">,
    private readonly posting: Posting,
    private readonly privatePosting: PrivatePosting,
    private readonly privateFiles: PrivateFiles,
    private readonly uploads: DescribedUploads,
  ) {}

  /** Returns the id of the post, or the draft if it is scheduled. */
  async create(
    { uploads, visibility, time, ...words }: NewPost,
    idempotency?: Idempotency,
  ): Promise<number | Status> {
    const attachments = (): Media[] => uploads.map((id) => this.uploads.read(id));
    if (isPrivate(visibility)) {
      if (time)
        throw new UserError("a private post cannot be scheduled, as scheduled posts are kept in git.");
      const { post } =
        (idempotency && this.privatePosting.createdEarlier(idempotency)) ??
        (await this.privatePosting.create({ ...words, visibility, attachments: attachments() }, idempotency));
      for (const id of uploads) this.uploads.delete(id);
      return post.id;
    }
    const fields = {
      ...{ ...words, time, isMeantPublic: true },
      visibility: visibility === "unlisted" ? visibility : undefined,
      draft: time && ("scheduled" as const),
    };
    const { status } = await this.posting.create(
      () => ({ ...fields, attachments: attachments() }),
      idempotency,
    );
    if (status.draft) return this.statusAt(this.site.addressOf(status));
    await this.index.update();
    return this.store.posts.own(status.identifier)?.id ?? 0;
  }

  /** The text as its author would type it. */
  async source(post: ListedPost): Promise<{ text: string; markup: Markup }> {
    if (this.isInDatabase(post)) return this.privatePosting.get(post.url).source;
    const status = await this.statusAt(post.url);
    return { text: await typedText(status, markupOf(status)), markup: markupOf(status) };
  }

  /** The indexes in `edit` are those of `post`'s attachments. */
  async edit(post: ListedPost, { uploads, ...edit }: PostEdit): Promise<void> {
    const attach = uploads.map((id) => this.uploads.read(id));
    if (this.isInDatabase(post)) {
      await this.privatePosting.edit(post.url, { ...edit, attach });
      return uploads.forEach((id) => this.uploads.delete(id));
    }
    await this.posting.update(post.url, async (old) => {
      if (old.attachments.length !== (post.attachments?.length ?? 0))
        throw new UserError(
          "the status was changed elsewhere just now, so nothing was overwritten. Edit it again.",
        );
      // Text that comes back as it went out stays as it is stored.
      const keepsText = edit.text === (await typedText(old, markupOf(old)));
      return { ...edit, attach, text: keepsText ? undefined : edit.text };
    });
  }

  async delete(post: ListedPost): Promise<void> {
    if (this.isInDatabase(post)) this.privatePosting.delete(post.url);
    else await this.posting.delete(post.url);
  }

  /** Makes uploads of a post's attachments, so that it can be deleted and written anew. */
  async copyAttachments(post: ListedPost): Promise<number[]> {
    const files = this.isInDatabase(post)
      ? (post.attachments ?? []).flatMap(({ url, description }) => {
          const media = this.privateFiles.get(nameOf(url));
          return media ? { ...media, description } : [];
        })
      : await this.readAttachments(await this.statusAt(post.url));
    return files.map((it) => this.uploads.add(it));
  }

  /** The soonest first. */
  async scheduled(): Promise<Status[]> {
    return (await this.site.read(readDrafts)).statuses.filter(({ draft }) => draft === "scheduled");
  }

  async reschedule(draft: Status, time: Time): Promise<Status> {
    const { status } = await this.posting.update(this.site.addressOf(draft), (old) => {
      if (!old.draft) throw new NoSuchPost("that status has been published meanwhile.");
      return { time };
    });
    return status;
  }

  /** Its attachments stay as uploads with the numbers in `ids`, since apps edit a scheduled post by making it anew. */
  async cancel(draft: Status, ids: readonly number[]): Promise<void> {
    const files = await this.readAttachments(draft);
    await this.posting.delete(this.site.addressOf(draft), { revision: revisionOf(draft) });
    if (files.length === ids.length) files.forEach((it, index) => this.uploads.add(it, ids[index]));
  }

  private readAttachments({ attachments }: Status): Promise<Media[]> {
    return this.site.read(async (branch) => {
      const contents = await branch.blobs.readIfPresent(attachments.map(({ object }) => object));
      return attachments.flatMap(({ object, extension, description }) => {
        const content = contents.get(object);
        return content ? { extension, content, description } : [];
      });
    });
  }

  private statusAt(url: string): Promise<Status> {
    return this.site.read((branch) => statusAt(branch, this.site.urls, url));
  }

  private isInDatabase({ author, boosted, visibility }: ListedPost): boolean {
    if (author.id !== OWNER_ID || boosted) throw new NoSuchPost("that is no post of yours.");
    return isPrivate(visibility);
  }
}
