import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Answer } from "../lists/list-view";
import { hasPlace } from "../lists/place";
import { useQuery } from "../lists/use-query";
import { word } from "../page";
import { Heading } from "../ui/heading";
import { PostCard } from "./post-card";

export function Thread({ id }: { id: string }): VNode {
  const thread = useQuery("thread", { id });
  const ancestorCount = thread.value.value?.ancestors.length;
  useLayoutEffect(() => {
    if (ancestorCount && !hasPlace()) document.querySelector(".focus")?.scrollIntoView();
  }, [ancestorCount]);
  return (
    <>
      <Heading title={word("conversation")} hasBack />
      <Answer of={thread}>
        {({ ancestors, post, descendants }) => {
          const posts = [...ancestors, post, ...descendants];
          const above = posts[0]?.parent;
          return (
            <div class="list conversation">
              {above && /^https?:/.test(above.url) && (
                <p class="note">
                  {word("inReplyTo")}{" "}
                  <a href={above.url} target="_blank" rel="noreferrer" dir="ltr">
                    {above.url}
                  </a>
                </p>
              )}
              {posts.map((it, index) => (
                <PostCard
                  key={it.id}
                  of={it}
                  inThread={
                    it === post
                      ? "focus"
                      : index === 0 || it.parent?.id === posts[index - 1]?.id
                        ? "follows"
                        : "branches"
                  }
                />
              ))}
            </div>
          );
        }}
      </Answer>
    </>
  );
}
