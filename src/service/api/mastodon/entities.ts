import { wholeHandle, type Account } from "../../../model/account";
import { siteUrlOf } from "../../../model/references";
import { tagRoute } from "../../../model/routes";
import type { SiteFields } from "../../../model/site-json";
import { escapeHtml } from "../../../render/text/html";
import { mentionsIn, replaceInlineLinks } from "../../../render/text/inline-links";
import { withTablesAsLines } from "../../../render/text/table-lines";
import type { Federation } from "../../core/federation";
import { NoSuchPost } from "../../core/reading/post-finder";
import type { PostLists } from "../../core/reading/post-lists";
import { OWNER_ID, type PostViews } from "../../core/reading/post-views";
import type { Tables } from "../../store/store";
import { timeOfKey } from "../../store/time-keys";
import type { ListedAccount, ListedPost } from "../../wire/posts";
import { accountEntity, emojiEntities, fieldOfLink } from "./account-entity";
import { attachmentEntity, pollEntity, withMilliseconds } from "./attachment-entity";
import { accountId, attachmentIds } from "./ids";
import { visibilityName } from "./visibility";

export interface EntityNeeds {
  siteUrl: string;
  site: { urls: readonly string[] };
  store: Tables<"actors" | "posts" | "postLists" | "followers" | "follows">;
  views: PostViews;
  postLists: PostLists;
  federation: Pick<Federation, "addressOf">;
}

interface Mention {
  id: string;
  username: string;
  acct: string;
  url: string;
}

/** Turns accounts and posts into Mastodon's entities. One is made for each request, and describes each account once. */
export class Entities {
  readonly siteUrl: string;
  private readonly accounts = new Map<string, object>();

  constructor(
    private readonly needs: EntityNeeds,
    /** The site's account as it is published, and its settings as they are committed. */
    readonly own: Account,
    readonly settings: SiteFields,
  ) {
    this.siteUrl = needs.siteUrl;
  }

  get language(): string {
    return this.settings.language ?? "en";
  }

  /** By its id in the core, where the owner's is 0. */
  accountWithId(personId: number): object {
    return this.account(this.needs.views.account(personId || undefined));
  }

  account(account: ListedAccount): object {
    const entity = this.accounts.get(account.id) ?? this.describe(account);
    this.accounts.set(account.id, entity);
    return entity;
  }

  /** The post with this id, which may be a boost. */
  post(id: string | number): ListedPost {
    const stored = /^\d{1,16}$/.test(String(id)) ? this.needs.store.posts.get(Number(id)) : undefined;
    const post = stored && this.needs.views.post(stored);
    if (post) return post;
    throw new NoSuchPost("Record not found");
  }

  statuses(posts: readonly ListedPost[]): object[] {
    return posts.map((it) => this.status(it));
  }

  status(post: ListedPost): Record<string, unknown> {
    const { id, iri, url, author, parent, boosted, poll } = post;
    const isOwn = author.id === OWNER_ID && !boosted;
    const [mentions, emojis] = [this.mentionsIn(post), emojiEntities(post.emojis)];
    const { replies = 0, likes = 0, boosts = 0 } = boosted ? {} : this.needs.postLists.countsOf(post);
    const ids = attachmentIds(id, post.attachments);
    return {
      ...{ id, url, uri: isOwn ? this.needs.federation.addressOf(iri) : /^https?:/.test(iri) ? iri : url },
      created_at: withMilliseconds(post.published) ?? new Date(timeOfKey(Number(id))).toISOString(),
      edited_at: withMilliseconds(post.edited),
      account: this.account(author),
      content: this.contentOf(post, isOwn ? mentions : undefined),
      ...{
        visibility: visibilityName(post.visibility),
        spoiler_text: post.summary ?? "",
        sensitive: post.isSensitive ?? Boolean(post.summary),
      },
      language: (post.language ?? (isOwn ? this.language : undefined))?.replace(/-.*/, "") ?? null,
      in_reply_to_id: parent?.id ?? null,
      in_reply_to_account_id: parent?.authorId === undefined ? null : accountId(parent.authorId),
      reblog: boosted ? this.status(boosted) : null,
      media_attachments: (post.attachments ?? []).map((it, index) => attachmentEntity(ids[index] ?? "", it)),
      ...{ mentions, emojis, tags: (post.tags ?? []).map((it) => this.tag(it)) },
      poll: poll ? pollEntity(id, poll, post.ownVotes, emojis) : null,
      ...{ replies_count: replies, favourites_count: likes, reblogs_count: boosts },
      ...{ favourited: post.isLiked, reblogged: post.isBoosted, bookmarked: post.isBookmarked },
      pinned: isOwn && this.own.pinned.includes(iri),
      ...{ muted: false, card: null, application: null, text: null, filtered: [] },
    };
  }

  /** Ice Cubes has one type for every tag, so those of a status are whole too. */
  tag(name: string): { name: string; url: string; history: never[]; following: boolean } {
    const url = this.siteUrl + tagRoute({ replaced: this.own.replaced ?? [] }, name);
    return { name, url, history: [], following: false };
  }

  isOwnHandle(handle: string): boolean {
    return handle.toLowerCase() === wholeHandle(this.own.handle, this.siteUrl).toLowerCase();
  }

  private describe(account: ListedAccount): object {
    const { postLists, followers, follows } = this.needs.store;
    const { count, firstId, lastId } = postLists.summary(Number(account.id) || undefined);
    const facts = {
      statuses: count,
      firstPosted: firstId && timeOfKey(firstId),
      lastPosted: lastId && timeOfKey(lastId),
    };
    if (account.id !== OWNER_ID) return accountEntity(this.siteUrl, account, facts);
    const { handle: acct, links, fields = [], indexable: isIndexable } = this.own;
    const named = fields.map(({ name, html }) => ({ name, value: html }));
    const counts = { followers: followers.count(), following: follows.count() };
    return accountEntity(
      this.siteUrl,
      { ...account, fields: [...links.map(fieldOfLink), ...named] },
      { ...facts, ...counts, acct, isIndexable },
    );
  }

  /** A status in git names people only in its text. */
  private mentionsIn({ mentions, html, author }: ListedPost): Mention[] {
    const { actors } = this.needs.store;
    const named =
      mentions ??
      (author.id === OWNER_ID ? mentionsIn(html) : []).flatMap((it) => actors.withHandle(it) ?? []);
    return named.flatMap(({ account, handle }) => {
      if (this.isOwnHandle(handle) || siteUrlOf(this.needs.site.urls, account))
        return {
          id: accountId(OWNER_ID),
          username: this.own.handle,
          acct: this.own.handle,
          url: `${this.siteUrl}/`,
        };
      if (!/^@[^@]+@[^@]+$/.test(handle)) return [];
      const id = actors.idOf({ account, handle, name: "", url: account });
      const { handle: known = handle, url = account } = actors.withId(id) ?? {};
      return { id: accountId(id), username: known.split("@")[1] ?? "", acct: known.slice(1), url };
    });
  }

  /** Apps show neither a title nor a quote, so both join the text. The owner's mentions and tags are not links yet. */
  private contentOf({ title, html, quote }: ListedPost, ownMentions: readonly Mention[] | undefined): string {
    const linked = (href: string, kind: string, label: string): string =>
      `<a href="${escapeHtml(href)}" class="${kind}"${kind.endsWith("hashtag") ? ' rel="tag"' : ""}>${label}</a>`;
    const text = ownMentions
      ? replaceInlineLinks(withTablesAsLines(html), (found) => {
          if (found.kind === "hashtag")
            return linked(this.tag(found.tag).url, "mention hashtag", `#${found.written.slice(1)}`);
          const url = ownMentions.find(
            ({ acct }) => `@${acct}`.toLowerCase() === found.written.toLowerCase(),
          )?.url;
          return url ? linked(url, "u-url mention", found.written) : found.written;
        })
      : html;
    const quoted =
      quote && !html.includes(escapeHtml(quote)) ? `<p>${linked(quote, "quote", escapeHtml(quote))}</p>` : "";
    return (title ? `<p><strong>${escapeHtml(title)}</strong></p>` : "") + text + quoted;
  }
}
