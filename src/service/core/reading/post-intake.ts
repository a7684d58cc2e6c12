import { isPrivate } from "../../../model/visibility";
import type { Person } from "../../store/actors";
import type { IncomingPost, StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import type { Rules } from "../responses/rules";

function isOlderThan({ content, published }: IncomingPost, stored: StoredPost): boolean {
  return Date.parse(stored.content?.edited ?? "") > Date.parse(content.edited ?? published);
}

/** Takes in other people's posts and boosts, and decides which of them the timeline shows. */
export class PostIntake {
  constructor(
    private readonly store: Tables<"posts" | "follows" | "tombstones" | "actors">,
    private readonly rules: Rules,
  ) {}

  /** Stores a post or its edit, and returns its id. Nothing is stored of someone blocked, or of a post that was deleted. */
  receive(post: IncomingPost): number | undefined {
    const { posts, tombstones } = this.store;
    const { iri, url, author, content } = post;
    if (this.rules.blocks(author) || tombstones.isWithdrawn(author.account, iri)) return undefined;
    return this.store.transaction(() => {
      const earlier = posts.byAuthor(author.account, iri);
      if (earlier && isOlderThan(post, earlier)) return earlier.id;
      // No edit widens an audience, so an answer is never more public than what was first sent.
      const before = earlier?.content?.visibility;
      const visibility = isPrivate(before) && content.visibility !== "direct" ? before : content.visibility;
      const id = posts.put({ ...post, content: { ...content, visibility } });
      if (isPrivate(visibility)) for (const address of [iri, url]) tombstones.addPrivateAddress(address);
      if (visibility !== "direct" && this.belongsInTimeline(post)) posts.addToTimeline(id);
      return id;
    });
  }

  /** Whether a later version is stored, since an edit can overtake the one before it. */
  isOutdated(post: IncomingPost): boolean {
    const stored = this.store.posts.byAuthor(post.author.account, post.iri);
    return stored !== undefined && isOlderThan(post, stored);
  }

  /** `iri` is the id of the boost itself, by which it is taken back. */
  receiveBoost(boost: { iri: string; author: Person; published: string }, postId: number): void {
    const { posts, follows, tombstones } = this.store;
    const { iri, author, published } = boost;
    const authorId = follows.get(author.account)?.actorId;
    if (authorId === undefined || tombstones.isWithdrawn(author.account, iri)) return;
    const post = posts.get(postId);
    if (!post?.isPublic || isPrivate(post.content?.visibility) || posts.boostOf(postId, authorId)) return;
    this.store.transaction(() =>
      posts.addToTimeline(posts.add({ iri, authorId, published, boostedId: postId })),
    );
  }

  /** Erases a post or a boost that its author has taken back. */
  remove(account: string, iri: string): void {
    const post = this.store.posts.byAuthor(account, iri);
    if (post) this.store.posts.delete(post.id);
  }

  /** As elsewhere in the fediverse, a reply is shown only if the owner also knows whom it answers. */
  private belongsInTimeline({ author, parent, content }: IncomingPost): boolean {
    const { follows, posts, actors } = this.store;
    if (!follows.get(author.account)) return false;
    if (parent === undefined) return true;
    const stored = posts.find(parent);
    if (stored && stored.authorId === undefined) return true;
    const answered = stored ? actors.withId(stored.authorId ?? 0)?.account : content.mentions?.[0]?.account;
    return answered === undefined || follows.get(answered) !== undefined;
  }
}
