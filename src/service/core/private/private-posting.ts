import { randomUUID } from "node:crypto";
import type { AttachmentEdit } from "../../../author/statuses/edit-attachments";
import { storedText } from "../../../author/statuses/text";
import { byteLength } from "../../../model/count";
import { messageOf, quoted, UserError } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Markup } from "../../../model/status";
import { utcDateTime } from "../../../model/time";
import { describeSize } from "../../../model/tree";
import type { PrivateVisibility } from "../../../model/visibility";
import { contentWriterFor } from "../../../render/text/content";
import { hashtagsIn, mentionsIn } from "../../../render/text/inline-links";
import type { JobRunner } from "../../jobs/job-runner";
import { hashOf } from "../../shared/hash";
import type { Actor } from "../../store/actors";
import type { PageRequest } from "../../store/paging";
import type { StoredPost } from "../../store/posts";
import type { PrivateSource } from "../../store/private-posts";
import type { Tables } from "../../store/store";
import type { Media } from "../../store/uploads";
import type { PostContent } from "../../wire/posts";
import { Conflict, DeletedSince, KeyReused, Refusal } from "../errors";
import type { Federation, PrivateMessage } from "../federation";
import type { Idempotency } from "../posting";
import { NoSuchPost } from "../reading/post-finder";
import type { Rules } from "../responses/rules";
import type { ParentFinder } from "./parent-finder";
import type { PrivateFiles } from "./private-files";

/** Other servers refuse a larger activity. */
const MAX_TEXT_BYTES = 100_000;
const MAX_MENTIONS = 50;

type Words = Pick<PostContent, "title" | "summary" | "language"> & Pick<PrivateSource, "text" | "markup">;

export interface NewPrivatePost extends Words, Pick<PrivateSource, "app"> {
  visibility: PrivateVisibility;
  replyTo?: string;
  attachments: readonly Media[];
}

/** Absent fields are unchanged. An empty title, warning or language is removed. */
export type PrivateEdit = Partial<Words> & AttachmentEdit;

export interface PrivatePost extends PrivateMessage {
  post: StoredPost & { url: string; content: PostContent };
  source: PrivateSource;
}

/** A direct post to nobody is a note to oneself, unless it was plainly meant for someone. */
function refuseMissedAudience(text: string, unknownParent: string | undefined): void {
  if (unknownParent !== undefined)
    throw new Refusal(
      "noRecipient",
      `${unknownParent} is deleted or cannot be read, so an answer would reach nobody. Mention whom it is for, as @name@host.`,
    );
  const [hostless] = /^@[\w.-]+(?=\s|$)/.exec(text) ?? [];
  if (hostless)
    throw new Refusal(
      "noRecipient",
      `this would reach nobody, as ${hostless} names no server. Write it as ${hostless}@host.`,
    );
  const [bare] = /^[\w.-]+@[\w-]+(?:\.[\w-]+)+(?::\d+)?/.exec(text) ?? [];
  if (bare)
    throw new Refusal(
      "noRecipient",
      `this would reach nobody, as ${bare} is no mention. Write it as @${bare}.`,
    );
}

/** Changes with every edit. */
export function revisionOfPrivate({ post, source }: PrivatePost): string {
  return hashOf(post.iri, source.text, JSON.stringify(post.content));
}

/** The owner's direct and followers-only posts, which live in the database alone. */
export class PrivatePosting {
  constructor(
    private readonly siteUrl: string,
    private readonly store: Tables<
      | "posts"
      | "privatePosts"
      | "actors"
      | "attempts"
      | "tombstones"
      | "notifications"
      | "settings"
      | "checkpoint"
    >,
    private readonly federation: Federation,
    private readonly parents: ParentFinder,
    private readonly files: PrivateFiles,
    private readonly jobs: JobRunner,
    private readonly rules: Rules,
  ) {}

  /** Nothing is stored unless everyone whom it mentions has been found. */
  async create(
    fields: NewPrivatePost,
    idempotency?: Idempotency,
  ): Promise<PrivatePost & { isRepeat: boolean }> {
    const { posts, attempts, tombstones } = this.store;
    const { visibility, text, markup, app, replyTo, attachments } = fields;
    this.federation.requireAccount();
    const html = await this.htmlOf(fields, attachments.length);
    const parent = replyTo === undefined ? undefined : (await this.parents.find(replyTo)).post;
    const recipients = [...this.answeredIn(parent), ...(await this.mentionedIn(html))];
    if (visibility === "direct" && recipients.length === 0)
      refuseMissedAudience(text, parent ? undefined : replyTo);

    return this.store.transaction(() => {
      const earlier = idempotency && this.createdEarlier(idempotency);
      if (earlier) return { ...earlier, isRepeat: true };
      const uuid = randomUUID();
      const [iri, published] = [`urn:uuid:${uuid}`, new Date().toISOString()];
      const url = this.federation.addressOf(iri);
      const id = posts.add({ iri, url, published, parent: parent?.iri, content: { visibility, html } });
      const content = { visibility, attachments: attachments.map((it) => this.files.add(id, it)) };
      tombstones.addPrivateAddress(url);
      this.store.settings.set("lastPrivatePost", { url, at: Date.parse(published) });
      if (idempotency) attempts.set(idempotency.keys[0], { uuid, fingerprint: idempotency.fingerprint });
      return {
        ...this.save(id, { ...content, html }, fields, { text, markup, app, inboxes: [] }, recipients),
        isRepeat: false,
      };
    });
  }

  /** Whoever it has reached stays among its recipients. Returns undefined if nothing would change. */
  async edit(reference: string, edit: PrivateEdit, revision?: string): Promise<PrivatePost | undefined> {
    const { attach = [], detach = [], descriptions } = edit;
    const old = this.get(reference, revision);
    const { content } = old.post;
    const words: Words = {
      text: edit.text ?? old.source.text,
      markup: edit.markup ?? old.source.markup,
      title: (edit.title ?? content.title) || undefined,
      summary: (edit.summary ?? content.summary) || undefined,
      language: (edit.language ?? content.language) || undefined,
    };
    const before = content.attachments ?? [];
    const kept = before
      .map((it, index) => ({ ...it, description: (descriptions?.get(index) ?? it.description) || undefined }))
      .filter((_, index) => !detach.includes(index));
    const html = await this.htmlOf(words, kept.length + attach.length);
    const stateOf = (it: Partial<PostContent>, text: string): string =>
      JSON.stringify([
        text,
        it.html,
        it.title,
        it.summary,
        it.language,
        it.attachments?.map((file) => [file.url, file.description]),
      ]);
    const isSame =
      stateOf(content, old.source.text) === stateOf({ ...words, html, attachments: kept }, words.text);
    if (isSame && attach.length === 0) return undefined;
    const mentioned = await this.mentionedIn(html, mentionsIn(content.html));

    return this.store.transaction(() => {
      const { post, source } = this.get(reference, revisionOfPrivate(old));
      for (const index of detach) if (before[index]) this.files.delete(before[index]);
      const attachments = [...kept, ...attach.map((it) => this.files.add(post.id, it))];
      const revised = { visibility: content.visibility, html, attachments, edited: utcDateTime(Date.now()) };
      return this.save(
        post.id,
        revised,
        words,
        { ...source, text: words.text, markup: words.markup },
        mentioned,
      );
    });
  }

  delete(reference: string, revision?: string): PrivatePost {
    const found = this.get(reference, revision);
    this.store.transaction(() => {
      this.jobs.add(this.federation.deletePrivate(found, found.source.inboxes));
      this.store.notifications.deleteReactionsTo(found.post.iri);
      this.store.posts.delete(found.post.id);
    });
    this.store.checkpoint();
    return found;
  }

  /** Newest first. */
  list(page: PageRequest): PrivatePost[] {
    return this.store.privatePosts.list(page).flatMap((id) => this.withId(id) ?? []);
  }

  /** By its address, its IRI, or the start of the short identifier that ends both. */
  find(reference: string): PrivatePost | undefined {
    const [iri = this.federation.identifierAt(reference) ?? reference, other] = /^[\da-f]{4,12}$/.test(
      reference,
    )
      ? this.store.privatePosts.withShortId(reference)
      : [];
    if (other) throw new UserError(`${quoted(reference)} fits several private posts. Give more of it.`);
    return this.withId(this.store.posts.own(iri)?.id ?? 0);
  }

  /** With a `revision`, it must still be at that. */
  get(reference: string, revision?: string): PrivatePost {
    const found = this.find(reference);
    if (found && revision !== undefined && revision !== revisionOfPrivate(found))
      throw new Conflict(revisionOfPrivate(found));
    if (found) return found;
    throw new NoSuchPost(`there is no private post ${quoted(reference)}. See status-git list --private.`);
  }

  private withId(id: number): PrivatePost | undefined {
    const { posts, privatePosts } = this.store;
    const source = privatePosts.get(id);
    return (
      source && { post: posts.get(id) as PrivatePost["post"], source, recipients: this.recipientsOf(id) }
    );
  }

  private recipientsOf(id: number): Actor[] {
    return this.store.privatePosts.recipients(id).flatMap((account) => this.store.actors.get(account) ?? []);
  }

  /** Stores a version of a post, with the jobs that deliver it. */
  private save(
    id: number,
    content: PostContent,
    { title, summary, language }: Words,
    source: PrivateSource,
    newRecipients: readonly Actor[],
  ): PrivatePost {
    const { posts, privatePosts } = this.store;
    const blocked = newRecipients.find((it) => this.rules.blocks(it));
    if (blocked)
      throw new Refusal(
        "blocked",
        `${blocked.handle} is blocked, so nothing was sent. End that first, with status-git unblock.`,
        blocked.handle,
      );
    for (const { account } of newRecipients) privatePosts.addRecipient(id, account);
    const recipients = this.recipientsOf(id);
    posts.setContent(id, {
      ...{ ...content, title, summary, language, isSensitive: summary !== undefined },
      mentions: recipients.map(({ account, handle }) => ({ account, handle })),
      tags: [...new Set(hashtagsIn(content.html).map(({ tag }) => tag))],
    });
    const { jobs, inboxes } = this.federation.sendPrivate(
      { post: posts.get(id) as StoredPost, recipients },
      source.inboxes,
    );
    for (const job of jobs) this.jobs.add(job);
    privatePosts.set(id, { ...source, inboxes });
    return this.withId(id) as PrivatePost;
  }

  private async htmlOf(
    { text, markup }: { text: string; markup: Markup },
    attachmentCount: number,
  ): Promise<string> {
    if (text === "" && attachmentCount === 0)
      throw new Refusal("empty", "the post would be empty. Give it some text.");
    if (byteLength(text) > MAX_TEXT_BYTES)
      throw new Refusal(
        "tooLarge",
        `the text is over the limit of ${describeSize(MAX_TEXT_BYTES)} for a private post. Shorten it.`,
      );
    const stored = await storedText(text, markup);
    return (await contentWriterFor([stored], this.siteUrl))(stored);
  }

  /** An answer to one's own private post goes to those who got that. */
  private answeredIn(parent: StoredPost | undefined): Actor[] {
    if (!parent) return [];
    if (parent.authorId === undefined) return this.recipientsOf(parent.id);
    const author = this.store.actors.get(this.store.actors.withId(parent.authorId)?.account ?? "");
    if (author) return [author];
    throw new Refusal(
      "readOnly",
      `${parent.url} is from a feed or a web page, which cannot take a private answer.`,
    );
  }

  private mentionedIn(html: string, known: readonly string[] = []): Promise<Actor[]> {
    const handles = mentionsIn(html).filter(
      (it) => !known.includes(it) && !it.endsWith(`@${new URL(this.siteUrl).host}`),
    );
    if (handles.length > MAX_MENTIONS)
      throw new UserError(`a private post can mention ${MAX_MENTIONS} people at most.`);
    return Promise.all(
      handles.map((handle) =>
        this.federation.findAccount(handle).catch((error: unknown) => {
          throw new Refusal(
            "notFound",
            `${handle} could not be found (${messageOf(error)}), so nothing was sent. Check its spelling, or try again later.`,
            handle,
          );
        }),
      ),
    );
  }

  /** Throws if a private post came with that key, which git knows nothing of. */
  ensureKeyUnused({ keys, hasOwnKey }: Idempotency): void {
    const uuid = keys.map((key) => this.store.attempts.get(key)?.uuid).find(Boolean);
    const found = hasOwnKey && uuid && this.find(`urn:uuid:${uuid}`);
    if (found) throw new KeyReused(found.post.url, revisionOfPrivate(found));
  }

  /** What an earlier attempt of the same request has posted. */
  createdEarlier({ keys, fingerprint, hasOwnKey }: Idempotency): PrivatePost | undefined {
    const attempt = keys.map((key) => this.store.attempts.get(key)).find(Boolean);
    if (!attempt?.uuid) return undefined;
    const found = this.find(`urn:uuid:${attempt.uuid}`);
    // If the key came with a status, its address as a draft finds it, published or not.
    if (hasOwnKey && attempt.fingerprint !== fingerprint)
      throw new KeyReused(
        found?.post.url ?? `${this.siteUrl}${SERVICE_ROUTES.drafts}/${attempt.uuid.slice(-12)}`,
        attempt.revision,
      );
    if (hasOwnKey && !found) throw new DeletedSince();
    return found;
  }
}
