import { isWebAddress } from "../../../model/links";
import { messageOf, quoted } from "../../../model/problem";
import type { PublishedSite } from "../../site/published-site";
import type { StatusIndex } from "../../site/status-index";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import { Refusal } from "../errors";
import type { Federation } from "../federation";
import type { PostIntake } from "./post-intake";

export class NoSuchPost extends Refusal {
  constructor(message: string) {
    super("gone", message);
  }
}

/** Finds the post that the owner means. */
export class PostFinder {
  constructor(
    private readonly published: PublishedSite,
    private readonly index: StatusIndex,
    private readonly store: Tables<"posts" | "actors">,
    private readonly federation: Federation,
    private readonly intake: PostIntake,
  ) {}

  /** By its id, its IRI or its address, with no request to another server. A boost stands for its post. */
  async stored(reference: string): Promise<StoredPost | undefined> {
    const { posts } = this.store;
    if (/^\d{1,16}$/.test(reference)) {
      const post = posts.get(Number(reference));
      return post?.boostedId === undefined ? post : posts.get(post.boostedId);
    }
    const address = this.federation.identifierAt(reference) ?? reference;
    const own = await this.published.statusNamed(address);
    if (own) await this.index.update();
    return own ? posts.own(own.identifier) : posts.find(address);
  }

  /** The same, but a post that is not stored is fetched. */
  async find(reference: string): Promise<StoredPost> {
    const stored = await this.stored(reference);
    // A feed's entry can claim any address, so the post that is really there comes first.
    if (stored && isWebAddress(reference) && this.isFromFeed(stored))
      return this.fetch(reference).catch(() => stored);
    if (stored) return stored;
    if (!isWebAddress(reference) || this.federation.identifierAt(reference))
      throw new NoSuchPost(`there is no post ${quoted(reference)}. Give its whole address.`);
    return this.fetch(reference);
  }

  /** Fetches a post and stores it, or brings it up to date. */
  async fetch(address: string): Promise<StoredPost> {
    const fetched = await this.federation.fetchPost(address).catch((error: unknown) => {
      throw new NoSuchPost(`no post could be read at ${address}: ${messageOf(error)}`);
    });
    const post = this.store.posts.get(this.intake.receive(fetched) ?? 0);
    if (post) return post;
    throw new NoSuchPost(`the post at ${address} is deleted, or its author is blocked.`);
  }

  private isFromFeed({ authorId }: StoredPost): boolean {
    return authorId !== undefined && this.store.actors.withId(authorId)?.profile?.isFeed === true;
  }
}
