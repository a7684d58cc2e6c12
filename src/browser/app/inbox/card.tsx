import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { isPrivate } from "../../../model/visibility";
import type { WordName } from "../../../model/words";
import type { Person } from "../../../service/wire/app-calls";
import type { ListedAccount, NotificationKind } from "../../../service/wire/posts";
import { isolated, word } from "../page";
import { latest } from "../reading/latest";
import { PostBody } from "../reading/post-body";
import { openThreadOnTap, PostActions, prepareThread } from "../reading/post-card";
import { RequestButtons, useRelation } from "../reading/relation";
import { VisibilityMark } from "../reading/visibility";
import { hrefOf } from "../router";
import { forTheApp } from "../service/failures";
import { AccountLink, Avatar } from "../ui/account";
import { Icon } from "../ui/icons";
import { Time } from "../ui/time";
import { useDecisions } from "./decisions";
import { selected, selectionKey, type Card } from "./inbox-lists";

const APPLAUSE_WORDS = { like: "likeCount", boost: "boostCount", follow: "followerCount" } as const;
const CONTEXT_WORDS: Partial<Record<NotificationKind, WordName>> = {
  mention: "mentionsYou",
  quote: "quotesYou",
};

function Tick({ of: card }: { of: Card }): VNode {
  const key = selectionKey(card);
  const toggle = (): void => {
    const next = new Set(selected.value);
    if (!next.delete(key)) next.add(key);
    selected.value = next;
  };
  return (
    <label class="choice tick">
      <input
        type="checkbox"
        checked={selected.value.has(key)}
        onChange={toggle}
        aria-label={word("selectFrom", { name: isolated(card.accounts[0]?.handle ?? "") })}
      />
    </label>
  );
}

function About({ of: { about }, start }: { of: Card; start?: string }): VNode | null {
  if (!about && !start) return null;
  return (
    <p class="context about">
      {start}{" "}
      {about && (
        <a href={hrefOf("thread", about.id)}>
          <q dir="auto">{about.label}</q>
        </a>
      )}
    </p>
  );
}

function FollowRequest({ from: account }: { from: ListedAccount }): VNode {
  const asked = useMemo(
    (): Person => ({
      account,
      relationship: {
        follows: "no",
        isFollowed: "asked",
        isMuted: false,
        isBlocked: false,
        isHostBlocked: false,
      },
    }),
    [account],
  );
  const relation = useRelation(asked);
  const state = ({ asked: "asksToFollow", yes: "followsYou", no: "requestRejected" } as const)[
    relation.relationship?.isFollowed ?? "no"
  ];
  return (
    <>
      <div class="row small">
        <span class="quiet" role="status">
          {word(state)}
        </span>
        <RequestButtons of={relation} />
      </div>
      {relation.failure}
    </>
  );
}

function Applauders({ of: { accounts, count, kind } }: { of: Card }): VNode {
  const more = word("moreNames", { count: count - accounts.length });
  return (
    <p class="applauders">
      {accounts.map((it) => (
        <a key={it.id} href={hrefOf("person", it.id)} title={it.name}>
          <Avatar of={it} />
          <bdi dir="ltr">{it.handle}</bdi>
        </a>
      ))}
      {count > accounts.length &&
        (kind === "follow" ? <a href={hrefOf("settings", "followers")}>{more}</a> : <span>{more}</span>)}
    </p>
  );
}

export function InboxEntry({ of: card, isSelectable }: { of: Card; isSelectable: boolean }): VNode {
  const { key, kind, time, count, unreadId, accounts, about, text } = card;
  const [post, { buttons, isRejected }] = [card.post && latest(card.post), useDecisions(card)];
  const isApplause = kind === "like" || kind === "boost" || kind === "follow";
  const isWritten = post && !isApplause && kind !== "notice";
  const classes = [
    "card",
    unreadId && "unread",
    isRejected && "rejected",
    isWritten && isPrivate(post.visibility) && "private",
  ];
  const contextWord = CONTEXT_WORDS[kind] ?? (about && "inReplyTo");
  return (
    <article
      class={classes.filter(Boolean).join(" ")}
      data-key={key}
      onClick={(event) => isWritten && !isRejected && openThreadOnTap(post, event)}
    >
      <div class="card-head">
        {isSelectable && selectionKey(card) && <Tick of={card} />}
        {isApplause ? (
          <p class="applause">
            <Icon name={kind} /> {word(APPLAUSE_WORDS[kind], { count })}
          </p>
        ) : accounts[0] ? (
          <AccountLink of={accounts[0]} />
        ) : (
          <p class="applause">{word("notice")}</p>
        )}
        {unreadId && <span class="mark strong">{word("unread")}</span>}
        {isWritten ? (
          <a class="when" href={hrefOf("thread", post.id)} onClick={() => prepareThread(post)}>
            <Time of={post.published} />
          </a>
        ) : (
          <span class="when">
            <Time of={time} />
          </span>
        )}
      </div>
      {isWritten && <VisibilityMark of={post.visibility} />}
      <About of={card} start={isWritten && contextWord ? word(contextWord) : undefined} />
      {isApplause && <Applauders of={card} />}
      {kind === "notice" && (
        <p class="words" lang="en" dir="ltr">
          {forTheApp(text ?? "")}
        </p>
      )}
      {kind === "follow-request" && accounts[0] && <FollowRequest from={accounts[0]} />}
      {isWritten && <PostBody of={post} isWhole={card.waiting !== undefined} />}
      {isWritten && !isRejected && <PostActions of={post} />}
      {selectionKey(card) && buttons}
    </article>
  );
}
