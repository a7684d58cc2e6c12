import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { withInlineLinks } from "../../../render/text/inline-links";
import type { AppPost } from "../../../service/wire/app-calls";
import { word } from "../page";
import { hrefOf } from "../router";
import { RichText, withEmojis } from "../ui/rich-text";
import { Media } from "./media";
import { PollView } from "./poll";

interface Props {
  of: AppPost;
  /** Whether a long text is shown whole from the start. */
  isWhole?: boolean;
  /** Above an answer to it, only its words and pictures are shown. */
  isQuoted?: boolean;
}

/** Lists are drawn anew when the owner comes back, and a post that has shrunk meanwhile would lose their place. */
const opened = new Set<string>();

function useOpened(name: string): [isOpen: boolean, setOpen: (isOpen: boolean) => void] {
  const isOpen = useSignal(opened.has(name));
  const setOpen = (next: boolean): void => {
    isOpen.value = next;
    opened[next ? "add" : "delete"](name);
  };
  return [isOpen.value, setOpen];
}

function Words({ of: post, isWhole }: Props): VNode {
  const { id, author, title, html, language, emojis, mentions } = post;
  const [box, isCut] = [useRef<HTMLDivElement>(null), useSignal(false)];
  const [isUnfolded, setUnfolded] = useOpened(`text ${id}`);
  const isFolded = !isWhole && !isUnfolded && html.length > 200;
  useLayoutEffect(
    () =>
      void (isCut.value =
        isFolded && (box.current?.scrollHeight ?? 0) > (box.current?.clientHeight ?? 0) + 8),
    [html, isFolded],
  );
  return (
    <>
      {title && (
        <p class="title" dir="auto" lang={language}>
          {title}
        </p>
      )}
      <div ref={box} class={isFolded ? (isCut.value ? "folded cut" : "folded") : undefined}>
        <RichText
          {...{ language, emojis, mentions }}
          html={author.id === "0" ? withInlineLinks(html, () => "#") : html}
        />
      </div>
      {isCut.value && (
        <button type="button" class="plain unfold-text" onClick={() => setUnfolded(true)}>
          {word("showAll")}
        </button>
      )}
    </>
  );
}

export function PostBody({ of: post, isWhole, isQuoted }: Props): VNode {
  const { id, summary, emojis, attachments = [], isSensitive = false, poll, quote, language } = post;
  const [isOpen, setOpen] = useOpened(`warning ${id}`);
  const content = (
    <>
      <Words of={post} isWhole={isWhole || isQuoted} />
      {poll && !isQuoted && <PollView of={post} poll={poll} />}
      {attachments.length > 0 && <Media of={attachments} isSensitive={isSensitive && !summary} />}
      {quote && (
        <p class="quiet">
          <a href={hrefOf("find", quote)}>{word("quotedPost")}</a>
        </p>
      )}
    </>
  );
  if (!summary) return content;
  return (
    <details class="warning" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <span class="unseen">{word("warning")}: </span>
        <bdi lang={language}>{withEmojis(summary, emojis)}</bdi>
      </summary>
      {isOpen && content}
    </details>
  );
}
