// Lists of posts, threads, and reacting.
import * as z from "zod/mini";
import { normalizeTag } from "../../../render/text/inline-links";
import type { People } from "../../core/following/people";
import type { ParentFinder } from "../../core/private/parent-finder";
import { NoSuchPost, type PostFinder } from "../../core/reading/post-finder";
import type { Reacting } from "../../core/reading/reacting";
import type { Timeline } from "../../core/reading/timeline";
import type { Tables } from "../../store/store";
import type { AppPost, Paging } from "../../wire/app-calls";
import type { Page } from "../../wire/inbox";
import type { ListedPost } from "../../wire/posts";
import { appPostOf, type PostNeeds } from "./app-posts";
import { ID, pageRequestOf, PAGING, type Handlers } from "./handler";

export interface ReadingNeeds extends PostNeeds {
  store: Tables<"posts" | "actors">;
  timeline: Timeline;
  finder: PostFinder;
  parents: ParentFinder;
  reacting: Reacting;
  people: People;
}

export function readingCalls(
  needs: ReadingNeeds,
): Handlers<"home" | "bookmarks" | "tagged" | "postsOf" | "post" | "thread" | "react" | "vote"> {
  const { store, timeline, postLists, finder, parents, reacting, people, views } = needs;
  const shown = (post: ListedPost): AppPost => appPostOf(needs, post);
  const pageOf = (paging: Paging, read: (page: { limit: number }) => ListedPost[]): Page<AppPost> => {
    const request = pageRequestOf(paging);
    const posts = read(request);
    return { items: posts.map(shown), next: posts.length < request.limit ? undefined : posts.at(-1)?.id };
  };
  const postNamed = async (reference: string): Promise<AppPost> => {
    const stored = (await parents.find(reference)).post;
    const post = stored && views.post(stored);
    if (!post) throw new NoSuchPost("no post can be read there.");
    return shown(post);
  };

  return {
    home: { input: z.object(PAGING), run: (paging) => pageOf(paging, (it) => postLists.home(it)) },
    bookmarks: {
      input: z.object(PAGING),
      run: (paging) => {
        const request = pageRequestOf(paging);
        const marked = timeline.marked("bookmark", request);
        const next = marked.length < request.limit ? undefined : String(marked.at(-1)?.id);
        return { items: marked.map(({ post }) => shown(post)), next };
      },
    },
    tagged: {
      input: z.object({ ...PAGING, tag: z.string() }),
      run: (input) => pageOf(input, (it) => postLists.tagged(normalizeTag(input.tag) ?? "", it, () => true)),
    },
    postsOf: {
      input: z.object({ ...PAGING, id: ID }),
      run: async (input) => {
        const person = store.actors.withId(Number(input.id));
        if (!person && input.id !== "0") return { items: [] };
        if (person && input.from === undefined) await people.loadPreview(person);
        return pageOf(input, (it) => postLists.ofAuthor(person?.id, it, () => true));
      },
    },
    post: { input: z.object({ reference: z.string() }), run: ({ reference }) => postNamed(reference) },
    thread: {
      input: z.object({ id: ID }),
      run: async ({ id }) => {
        const { ancestors, post, descendants } = await timeline.thread(id);
        return { ancestors: ancestors.map(shown), post: shown(post), descendants: descendants.map(shown) };
      },
    },
    react: {
      input: z.object({ id: ID, kind: z.enum(["like", "boost", "bookmark"]), isOn: z.boolean() }),
      run: async ({ id, kind, isOn }) => {
        reacting.set(await finder.find(id), kind, isOn);
        return postNamed(id);
      },
    },
    vote: {
      input: z.object({ id: ID, choices: z.array(z.int()) }),
      run: async ({ id, choices }) => {
        reacting.vote(await finder.find(id), choices);
        return postNamed(id);
      },
    },
  };
}
