import { wholeHandle } from "../../../model/account";
import { composedRoute, referenceKey } from "../../../model/references";
import { toRfc3339 } from "../../../model/time";
import { escapeHtml } from "../../../render/text/html";
import { textToHtml } from "../../../render/text/markup";
import type { PublishedSite } from "../../site/published-site";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import type { Emoji, ListedAccount, ListedPost, PostContent } from "../../wire/posts";
import type { MediaLinks } from "./media-links";
import { contentOfStatus } from "./own-content";

export const OWNER_ID = "0";

type Body = Pick<ListedPost, "url" | "published"> & PostContent;

/** Turns what is stored into what the owner is shown. */
export class PostViews {
  constructor(
    private readonly siteUrl: string,
    private readonly published: PublishedSite,
    private readonly store: Tables<"actors" | "posts" | "marks" | "statuses">,
    private readonly media: MediaLinks,
  ) {}

  /** With no `id`, the owner's. */
  account(id: number | undefined): ListedAccount {
    const person = id === undefined ? undefined : this.store.actors.withId(id);
    if (!person) return this.owner();
    const { account, handle, name, url, profile = {} } = person;
    const { summary, fields, isLocked, isBot, isFeed, avatar, header, emojis } = profile;
    return {
      ...{ id: String(id), account, handle, name, url, summary, fields, isLocked, isBot, isFeed },
      avatar: avatar && this.media.proxied(avatar),
      header: header && this.media.proxied(header),
      emojis: this.proxiedEmojis(emojis),
    };
  }

  /** Returns undefined for a status of the owner's that is not published, and for a boost of one. */
  post(stored: StoredPost): ListedPost | undefined {
    const { id, iri, authorId, boostedId, parent } = stored;
    const original = boostedId === undefined ? undefined : this.store.posts.get(boostedId);
    const boosted = original && this.post(original);
    const body = original
      ? boosted && {
          url: boosted.url,
          published: stored.published ?? "",
          visibility: "public" as const,
          html: "",
        }
      : this.bodyOf(stored);
    if (!body) return undefined;
    const marks = this.store.marks.on(boostedId ?? id);
    return {
      ...{ id: String(id), iri, author: this.account(authorId), ...body, boosted },
      published: toRfc3339(body.published),
      parent: parent === undefined ? undefined : this.parentOf(parent),
      isLiked: marks.like !== undefined,
      isBoosted: marks.boost !== undefined,
      isBookmarked: marks.bookmark !== undefined,
      ownVotes: marks.vote?.choices,
    };
  }

  posts(stored: readonly StoredPost[]): ListedPost[] {
    return stored.flatMap((it) => this.post(it) ?? []);
  }

  /** Finds a post by its IRI or its address. One of the owner's may also go by its route. */
  find(address: string): StoredPost | undefined {
    const { posts, statuses } = this.store;
    if (!address.startsWith("/")) return posts.find(address);
    return posts.find(this.published.statusAt(address)?.identifier ?? statuses.identifierAt(address) ?? "");
  }

  /** Everything by which a reply may name a post. The owner's name it as it was typed, which may be a former permalink. */
  addressesOf({ id, iri, url }: { id: number | string; iri: string; url?: string }): string[] {
    const routes = this.store.statuses.routesOf(Number(id)).map(composedRoute);
    return [...new Set([iri, referenceKey([this.siteUrl], url ?? iri), ...routes])];
  }

  private bodyOf({
    iri,
    authorId,
    url = iri,
    published = "",
    content,
    ...response
  }: StoredPost): Body | undefined {
    if (authorId === undefined) {
      const node = content ? undefined : this.published.statusWith(iri);
      return node
        ? { url: node["@id"], published: node.created, ...contentOfStatus(node) }
        : content && { url, published, ...content };
    }
    const { text = "", summary, isPublic } = response;
    if (!content)
      return {
        url,
        published,
        visibility: isPublic ? "public" : "direct",
        html: textToHtml(text, "stranger"),
        summary,
      };
    const attachments = content.attachments?.map((it) =>
      it.kind === "file" ? it : { ...it, url: this.media.proxied(it.url) },
    );
    return { url, published, ...content, attachments, emojis: this.proxiedEmojis(content.emojis) };
  }

  private parentOf(address: string): ListedPost["parent"] {
    const parent = this.find(address);
    if (!parent) return { url: address.startsWith("/") ? this.siteUrl + address : address };
    const url = parent.url ?? this.published.statusWith(parent.iri)?.["@id"];
    return url
      ? { id: String(parent.id), url, authorId: String(parent.authorId ?? OWNER_ID) }
      : { url: address };
  }

  private owner(): ListedAccount {
    const [{ siteUrl }, account] = [this, this.published.account()];
    return {
      id: OWNER_ID,
      account: siteUrl,
      handle: account ? wholeHandle(account.handle, siteUrl) : new URL(siteUrl).host,
      name: account?.name ?? "",
      url: `${siteUrl}/`,
      summary: account?.description && `<p>${escapeHtml(account.description)}</p>`,
      avatar: account?.avatar && siteUrl + account.avatar,
      header: account?.header && siteUrl + account.header,
      isLocked: account?.approveFollowers,
    };
  }

  private proxiedEmojis(emojis: readonly Emoji[] | undefined): Emoji[] | undefined {
    return emojis?.map(({ code, url }) => ({ code, url: this.media.proxied(url) }));
  }
}
