import { filteredPage, type PageRequest } from "../../store/paging";
import type { PostList } from "../../store/post-lists";
import type { Tables } from "../../store/store";
import type { ListedPost } from "../../wire/posts";
import { OWNER_ID, type PostViews } from "./post-views";
import type { Timeline } from "./timeline";

/** A filter that few posts pass ends the list after this many, rather than keep the service busy. */
const MAX_EXAMINED = 5000;

export type PostFilter = (post: ListedPost) => boolean;

export interface Counts {
  replies: number;
  likes: number;
  boosts: number;
}

/** The lists that an app shows. Unlike the command's timeline, they hold the owner's own posts too. */
export class PostLists {
  constructor(
    private readonly store: Tables<"posts" | "postLists">,
    private readonly views: PostViews,
    private readonly timeline: Timeline,
  ) {}

  home(page: PageRequest): ListedPost[] {
    const lists: PostList[] = [["timeline"], ["statuses"], ["privatePosts"]];
    return this.page(lists, page, ({ visibility }) => visibility !== "direct", { hidesMuted: true });
  }

  /** With no `authorId`, the owner's. */
  ofAuthor(authorId: number | undefined, page: PageRequest, keep: PostFilter): ListedPost[] {
    const lists: PostList[] =
      authorId === undefined ? [["statuses"], ["privatePosts"], ["ownBoosts"]] : [["ofAuthor", authorId]];
    return this.page(lists, page, keep);
  }

  tagged(tag: string, page: PageRequest, keep: PostFilter): ListedPost[] {
    return this.page([["tagged", tag]], page, keep, { hidesMuted: true });
  }

  /** Only what this site has seen, which for other people's posts is little. */
  countsOf({ id, iri, url, author, isLiked, isBoosted }: ListedPost): Counts {
    const { postLists } = this.store;
    const others = (kind: "like" | "boost"): number =>
      author.id === OWNER_ID ? postLists.reactors(kind, iri).length : 0;
    return {
      replies: postLists.countReplies(this.views.addressesOf({ id, iri, url })),
      likes: others("like") + Number(isLiked),
      boosts: others("boost") + Number(isBoosted),
    };
  }

  private page(
    lists: readonly PostList[],
    page: PageRequest,
    keep: PostFilter,
    { hidesMuted = false } = {},
  ): ListedPost[] {
    const [isUnmuted, shown] = [this.timeline.unmuted(), new Map<number, ListedPost>()];
    let examined = 0;
    const isShown = ({ id }: { id: number }): boolean => {
      const stored = shown.size < page.limit ? this.store.posts.get(id) : undefined;
      const post = stored && (!hidesMuted || isUnmuted(stored)) ? this.views.post(stored) : undefined;
      if (post && keep(post)) shown.set(id, post);
      return shown.has(id);
    };
    const read = (it: PageRequest): { id: number }[] =>
      (examined += it.limit) > MAX_EXAMINED ? [] : this.store.postLists.page(lists, it).map((id) => ({ id }));
    return filteredPage(page, read, isShown).flatMap(({ id }) => shown.get(id) ?? []);
  }
}
