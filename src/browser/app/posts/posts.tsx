import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { OWN_POST_FILTERS } from "../../../service/wire/own-posts";
import { TopicList } from "../compose/topics";
import { ListView } from "../lists/list-view";
import { word } from "../page";
import { Heading, Parts } from "../ui/heading";
import { ownPosts } from "./own-lists";
import { OwnPostEntry } from "./own-post";

/** In milliseconds. */
const TYPING_PAUSE = 250;

/** They outlast the view, so that the owner comes back from an edit to the same search. */
const [typed, searched] = [signal(""), signal("")];

export function Posts({ part }: { part: string }): VNode {
  const list = ownPosts(OWN_POST_FILTERS.find((it) => it === part) ?? "all", searched.value);
  useEffect(() => {
    const timer = setTimeout(() => (searched.value = typed.value.trim()), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [typed.value]);
  return (
    <>
      <Heading title={word("posts")} />
      <form class="inline" role="search" onSubmit={(event) => event.preventDefault()}>
        <input
          type="search"
          dir="auto"
          aria-label={word("searchOwn")}
          placeholder={word("searchOwn")}
          value={typed.value}
          onInput={({ currentTarget }) => (typed.value = currentTarget.value)}
        />
      </form>
      <Parts
        view="posts"
        label={word("posts")}
        parts={[
          ["", word("all")],
          ["drafts", word("drafts")],
          ["scheduled", word("scheduledPosts")],
          ["private", word("privatePosts")],
        ]}
      />
      <ListView id="own-posts" list={list} empty={word(searched.value ? "noMatches" : "noPosts")}>
        {(item) => <OwnPostEntry of={item} list={list} />}
      </ListView>
      <TopicList />
    </>
  );
}
