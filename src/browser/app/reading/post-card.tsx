import type { VNode } from "preact";
import { isPrivate } from "../../../model/visibility";
import type { AppPost } from "../../../service/wire/app-calls";
import { replyTo } from "../compose/replying";
import { loaded } from "../lists/use-query";
import { isolated, word } from "../page";
import { go, hrefOf } from "../router";
import { AccountLink } from "../ui/account";
import { useAction } from "../ui/action";
import { Icon, type IconName } from "../ui/icons";
import { formatCount, Time } from "../ui/time";
import { hasReaction, latest, toggleReaction, type Reaction } from "./latest";
import { PostBody } from "./post-body";
import { VisibilityMark } from "./visibility";

/** So that its thread shows the post at once, even with no connection. */
export function prepareThread(post: AppPost): void {
  loaded("thread", { id: post.id }).value.value ??= { ancestors: [], post, descendants: [] };
}

/** A tap on a card's own controls, or one that selects text, is not meant for the card. */
export function openThreadOnTap(post: AppPost, { target }: MouseEvent): void {
  const controls = "a, button, label, summary, .poll, .decisions, figure, dialog";
  if ((target as Element).closest(controls) || !getSelection()?.isCollapsed) return;
  prepareThread(post);
  go("thread", post.id);
}

function IconButton({
  name,
  count = 0,
  ...rest
}: {
  name: IconName & (Reaction | "reply");
  count?: number;
  onClick: () => void;
  "aria-pressed"?: boolean;
}): VNode {
  const shown = count > 0 ? formatCount(count) : undefined;
  return (
    <button
      class="icon"
      aria-label={word(name)}
      aria-description={shown}
      data-count={shown}
      title={word(name)}
      {...rest}
    >
      <Icon name={name} />
    </button>
  );
}

/** A feed or a web page can take no like and no boost. */
export function PostActions({ of: post }: { of: AppPost }): VNode {
  const action = useAction();
  const toggle = (kind: Reaction, count?: number): VNode => (
    <IconButton
      name={kind}
      count={count}
      aria-pressed={hasReaction(post, kind)}
      onClick={() => action.run(() => toggleReaction(post, kind))}
    />
  );
  const [{ counts, author }, isOwn] = [post, post.author.id === "0"];
  const hasAccount = !author.isFeed && (isOwn || author.handle.startsWith("@"));
  return (
    <>
      <div class="actions">
        <IconButton name="reply" count={counts.replies} onClick={() => replyTo(post)} />
        {hasAccount && !isPrivate(post.visibility) && toggle("boost", isOwn ? counts.boosts : 0)}
        {hasAccount && toggle("like", isOwn ? counts.likes : 0)}
        {toggle("bookmark")}
        {!isPrivate(post.visibility) && (
          <a
            class="icon"
            href={post.url}
            target="_blank"
            rel="noreferrer"
            aria-label={word("openOriginal")}
            title={word("openOriginal")}
          >
            <Icon name="away" />
          </a>
        )}
      </div>
      {action.failure}
    </>
  );
}

interface Props {
  of: AppPost;
  /** Its part in the thread that is shown. */
  inThread?: "focus" | "follows" | "branches";
}

export function PostCard({ of: entry, inThread }: Props): VNode {
  const post = latest(entry.boosted ?? entry);
  const isFocus = inThread === "focus";
  return (
    <article
      class={`card post ${isFocus ? "focus" : ""} ${isPrivate(post.visibility) ? "private" : ""}`}
      data-key={entry.id}
      onClick={(event) => isFocus || openThreadOnTap(post, event)}
    >
      {entry.boosted && (
        <p class="context">
          <Icon name="boost" />{" "}
          <a href={hrefOf("person", entry.author.id)}>
            {word("boostedByName", { name: isolated(entry.author.name || entry.author.handle) })}
          </a>
        </p>
      )}
      <div class="card-head">
        <AccountLink of={post.author} />
        {!isFocus && (
          <a class="when" href={hrefOf("thread", post.id)} onClick={() => prepareThread(post)}>
            <Time of={post.published} />
          </a>
        )}
      </div>
      <VisibilityMark of={post.visibility} />
      {post.parent && (!inThread || inThread === "branches") && (
        <p class="context">
          {post.answers ? (
            <>
              {word("inReplyTo")} <bdi dir="ltr">{post.answers}</bdi>
            </>
          ) : (
            word("partOfThread")
          )}
        </p>
      )}
      <PostBody of={post} isWhole={isFocus} />
      {isFocus && (
        <p class="context">
          <Time of={post.published} isWhole />
          {post.edited && ` · ${word("edited")}`}
        </p>
      )}
      <PostActions of={post} />
    </article>
  );
}
