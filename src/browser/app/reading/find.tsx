import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Answer } from "../lists/list-view";
import { useQuery } from "../lists/use-query";
import { word } from "../page";
import { go } from "../router";
import { refresh } from "../service/session";
import { Heading } from "../ui/heading";
import { PostCard } from "./post-card";
import { PersonRow } from "./relation";

function Found({ words }: { words: string }): VNode {
  return (
    <Answer of={useQuery("find", { words })}>
      {({ people, posts }) => (
        <div class="list">
          {people.length + posts.length === 0 && (
            <p class="note" role="status">
              {word("nobodyFound")}
            </p>
          )}
          {people.map((it) => (
            <PersonRow key={it.account.id} of={it} />
          ))}
          {posts.map((it) => (
            <PostCard key={it.id} of={it} />
          ))}
        </div>
      )}
    </Answer>
  );
}

/** It asks other servers, so it searches only when the owner says so. */
export function Find({ words }: { words: string }): VNode {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => void (words || field.current?.focus()), []);
  const search = (event: Event): void => {
    event.preventDefault();
    const typed = field.current?.value.trim() ?? "";
    if (/^#\S+$/.test(typed)) go("tag", typed.slice(1));
    else if (typed === words) refresh();
    else go("find", typed, "replace");
  };
  return (
    <>
      <Heading title={word("findPeople")} hasBack />
      <form class="inline" role="search" onSubmit={search}>
        <input
          ref={field}
          type="search"
          defaultValue={words}
          dir="auto"
          autocapitalize="none"
          autocomplete="off"
          spellcheck={false}
          aria-label={word("findLabel")}
          placeholder={word("findLabel")}
        />
        <button>{word("search")}</button>
      </form>
      {words ? <Found words={words} /> : <p class="note">{word("findHelp")}</p>}
    </>
  );
}
