import { isWebAddress } from "../../../model/links";
import { filteredPage, type PageRequest } from "../../store/paging";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import type { ListedPost } from "../../wire/posts";
import type { Rules } from "../responses/rules";
import { NoSuchPost, type PostFinder } from "./post-finder";
import type { PostViews } from "./post-views";

const MAX_SHOWN = { ancestors: 100, descendants: 500 };
/** Opening a thread asks other servers for so many posts at most. Opening it again goes further. */
const MAX_FETCHES = 15;

export interface Thread {
  /** Oldest first. */
  ancestors: ListedPost[];
  post: ListedPost;
  /** Each reply is followed by the replies to it. */
  descendants: ListedPost[];
}

/** What the owner reads. */
export class Timeline {
  constructor(
    private readonly store: Tables<"posts" | "actors" | "marks">,
    private readonly rules: Rules,
    private readonly views: PostViews,
    private readonly finder: PostFinder,
  ) {}

  /** The posts and boosts of all whom the owner follows, newest first. */
  page(page: PageRequest): ListedPost[] {
    const isShown = this.unmuted();
    return this.views.posts(filteredPage(page, (it) => this.store.posts.timeline(it), isShown));
  }

  /** The most recently marked first. `id` is what such a list is paged by. */
  marked(kind: "bookmark" | "like", page: PageRequest): { id: number; post: ListedPost }[] {
    return this.store.marks.list(kind, page).flatMap(({ id, postId }) => {
      const stored = this.store.posts.get(postId);
      const post = stored && this.views.post(stored);
      return post ? { id, post } : [];
    });
  }

  /** Fetches the posts above it that are not stored, and a poll's present results. */
  async thread(reference: string): Promise<Thread> {
    let stored = await this.finder.find(reference);
    if (stored.content?.poll) stored = await this.finder.fetch(stored.iri).catch(() => stored);
    const ancestors = await this.ancestorsOf(stored);
    const post = this.views.post(stored);
    if (!post) throw new NoSuchPost("that status is not published.");
    const descendants = this.descendantsOf(stored, new Set(ancestors.map(({ id }) => id)));
    return {
      ancestors: this.views.posts(ancestors),
      post,
      descendants: this.views.posts(descendants.filter(this.unmuted())),
    };
  }

  private async ancestorsOf(post: StoredPost): Promise<StoredPost[]> {
    const [found, seen] = [[] as StoredPost[], new Set([post.id])];
    for (let [{ parent }, fetches] = [post, 0]; parent !== undefined && found.length < MAX_SHOWN.ancestors;) {
      const mayFetch = isWebAddress(parent) && fetches < MAX_FETCHES;
      const above: StoredPost | undefined =
        this.views.find(parent) ??
        (mayFetch ? (fetches++, await this.finder.fetch(parent).catch(() => undefined)) : undefined);
      if (!above || seen.has(above.id)) break;
      seen.add(above.id);
      found.unshift(above);
      parent = above.parent;
    }
    return found;
  }

  private descendantsOf(post: StoredPost, seen: Set<number>, found: StoredPost[] = []): StoredPost[] {
    seen.add(post.id);
    const replies = this.views
      .addressesOf({ ...post, url: post.url ?? this.views.post(post)?.url })
      .flatMap((address) => this.store.posts.repliesTo(address, MAX_SHOWN.descendants))
      .sort((a, b) => a.id - b.id);
    for (const reply of replies) {
      if (seen.has(reply.id) || found.length >= MAX_SHOWN.descendants) continue;
      found.push(reply);
      this.descendantsOf(reply, seen, found);
    }
    return found;
  }

  /** Returns a test for posts that no muted person has written or boosted. It asks about each person once. */
  unmuted(): (post: StoredPost) => boolean {
    const { actors, posts } = this.store;
    const known = new Map<number | undefined, boolean>([[undefined, false]]);
    const isMuted = (id: number | undefined): boolean => {
      const person = known.has(id) ? undefined : actors.withId(id as number);
      if (person) known.set(id, this.rules.mutes(person));
      return known.get(id) ?? false;
    };
    return ({ authorId, boostedId }) =>
      !isMuted(authorId) && (boostedId === undefined || !isMuted(posts.get(boostedId)?.authorId));
  }
}
