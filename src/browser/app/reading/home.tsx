import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { PAGE_LENGTH, type AppPost, type Paging } from "../../../service/wire/app-calls";
import type { Page } from "../../../service/wire/inbox";
import { ListView } from "../lists/list-view";
import { PagedList } from "../lists/paged-list";
import { recentlyUsed } from "../lists/recently-used";
import { word } from "../page";
import { hrefOf } from "../router";
import { query } from "../service/request";
import { refresh } from "../service/session";
import { Heading } from "../ui/heading";
import { Icon } from "../ui/icons";
import { PostCard } from "./post-card";
import { timeline } from "./timeline";

/** A boost of a post that stands a few entries further down adds nothing. */
function isRepeat(entry: AppPost): boolean {
  const after = entry.boosted ? timeline.items.indexOf(entry) + 1 : Infinity;
  return timeline.items
    .slice(after, after + PAGE_LENGTH)
    .some((it) => (it.boosted ?? it).id === entry.boosted?.id);
}

export function Home(): VNode {
  const count = timeline.newCount.value;
  useEffect(() => {
    const onScroll = (): void => void (scrollY <= 0 && timeline.noteTopReached());
    addEventListener("scroll", onScroll, { passive: true });
    return () => removeEventListener("scroll", onScroll);
  }, []);
  return (
    <>
      <Heading title={word("home")}>
        <button class="icon" aria-label={word("refresh")} title={word("refresh")} onClick={refresh}>
          <Icon name="refresh" />
        </button>
        <a class="icon" href={hrefOf("bookmarks")} aria-label={word("bookmarks")} title={word("bookmarks")}>
          <Icon name="bookmark" />
        </a>
        <a class="icon" href={hrefOf("find")} aria-label={word("findPeople")} title={word("findPeople")}>
          <Icon name="search" />
        </a>
      </Heading>
      {count > 0 && (
        <button class="pill primary" onClick={() => timeline.showNewest()}>
          <Icon name="up" /> {word("newPosts", { count })}
        </button>
      )}
      <ListView
        list={timeline}
        empty={
          <>
            {word("homeEmpty")} <a href={hrefOf("find")}>{word("findPeople")}</a>
          </>
        }
      >
        {(post) => !isRepeat(post) && <PostCard of={post} />}
      </ListView>
    </>
  );
}

/** Any other list of posts. `name` tells it from the rest. */
export function PostList({
  name,
  read,
  empty = word("noPosts"),
}: {
  name: string;
  read: (paging: Paging) => Promise<Page<AppPost>>;
  empty?: string;
}): VNode {
  const list = recentlyUsed(name, () => new PagedList<AppPost>({ keyOf: ({ id }) => id, read }));
  return (
    <ListView list={list} empty={empty}>
      {(post) => <PostCard of={post} />}
    </ListView>
  );
}

export function Bookmarks(): VNode {
  return (
    <>
      <Heading title={word("bookmarks")} hasBack />
      <PostList name="bookmarks" read={(paging) => query("bookmarks", paging)} />
    </>
  );
}

export function Tagged({ tag }: { tag: string }): VNode {
  return (
    <>
      <Heading title={`#${tag}`} hasBack />
      <PostList name={`tag ${tag}`} read={(paging) => query("tagged", { ...paging, tag })} />
    </>
  );
}
