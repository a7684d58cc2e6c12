import { isWebAddress } from "../../../model/links";
import { SERVICE_PREFIX } from "../../../model/service-routes";
import type { Visibility } from "../../../model/visibility";
import { SECOND } from "../../shared/durations";
import { withTimeout } from "../../shared/with-timeout";
import type { PublishedSite } from "../../site/published-site";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import { Refusal } from "../errors";
import type { PostFinder } from "../reading/post-finder";
import type { PostViews } from "../reading/post-views";

/** The owner waits no longer than this to learn whether a page elsewhere is a post. */
const LOOKUP_TIMEOUT = 5 * SECOND;

export interface Parent {
  /** What an answer gets, unless the owner chooses otherwise. */
  visibility: Visibility;
  /** Absent for a page that is no post, and for a private message that has been erased. */
  post?: StoredPost;
  /** The address that an answer should name. */
  address: string;
}

/** Finds what an answer is to, and so who may read it. */
export class ParentFinder {
  constructor(
    private readonly siteUrl: string,
    private readonly published: PublishedSite,
    private readonly store: Tables<"tombstones" | "posts">,
    private readonly finder: PostFinder,
    private readonly views: PostViews,
  ) {}

  /** `reference` is an address, or the id of a stored post. */
  async find(reference: string): Promise<Parent> {
    const stored = await this.postAt(reference);
    const post = stored && this.views.post(stored);
    if (!stored || !post)
      return { visibility: this.isPrivate(reference) ? "direct" : "public", address: reference };
    return {
      visibility: post.visibility,
      post: stored,
      address: /^\d+$/.test(reference) ? post.url : reference,
    };
  }

  /** For an answer that is to take the parent's visibility. It throws if that may be private, but is not known. */
  async findKnown(reference: string): Promise<Parent> {
    const parent = await this.find(reference);
    const isUnread = !parent.post && parent.visibility === "public" && isWebAddress(reference);
    // One of the site's own pages is public, unless it is the address of a note.
    const isOwnPage =
      reference.startsWith(`${this.siteUrl}/`) && !reference.startsWith(this.siteUrl + SERVICE_PREFIX);
    if (isUnread && !isOwnPage && this.store.posts.hasPrivateAt(new URL(reference).origin))
      throw new Refusal(
        "mayAnswerPrivate",
        `no post can be read at ${reference}, and it may be a private message. Check the address, or choose a visibility.`,
      );
    return parent;
  }

  /** A site with no handle cannot answer on the fediverse, so it asks no server there. */
  private postAt(reference: string): Promise<StoredPost | undefined> {
    if (/^\d+$/.test(reference)) return this.finder.find(reference);
    if (!isWebAddress(reference) || !this.published.account()) return this.finder.stored(reference);
    return withTimeout(this.finder.find(reference), LOOKUP_TIMEOUT).catch(() => undefined);
  }

  private isPrivate(address: string): boolean {
    return this.store.tombstones.isPrivateAddress(address);
  }
}
