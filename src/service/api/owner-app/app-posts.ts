import type { PostLists } from "../../core/reading/post-lists";
import type { PostViews } from "../../core/reading/post-views";
import type { PublishedSite } from "../../site/published-site";
import type { Tables } from "../../store/store";
import type { AppPost } from "../../wire/app-calls";
import type { ListedPost } from "../../wire/posts";

export interface PostNeeds {
  store: Tables<"posts">;
  published: PublishedSite;
  postLists: PostLists;
  views: PostViews;
}

/** Adds what the app shows around a post. */
export function appPostOf(needs: PostNeeds, post: ListedPost): AppPost {
  const { store, published, postLists, views } = needs;
  const { iri, parent, boosted } = post;
  const parentIri = store.posts.get(Number(parent?.id ?? 0))?.iri ?? "";
  const own = store.posts.own(iri) ?? store.posts.own(parentIri);
  return {
    ...post,
    boosted: boosted && appPostOf(needs, boosted),
    readAt: Date.now(),
    counts: postLists.countsOf(post),
    answers: parent?.authorId && views.account(Number(parent.authorId) || undefined).handle,
    topic: own && published.statusWith(own.iri)?.subject,
  };
}
