import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { WordName } from "../../../model/words";
import type { InboxList, ReversibleDecision } from "../../../service/wire/inbox";
import { ListView } from "../lists/list-view";
import type { PagedList } from "../lists/paged-list";
import { goToTop } from "../lists/place";
import { word } from "../page";
import { act } from "../service/request";
import { checkIn, refresh, refreshes, summary } from "../service/session";
import { afterDoubleTap, useAction } from "../ui/action";
import { Heading, Parts } from "../ui/heading";
import { Icon } from "../ui/icons";
import { formatCount } from "../ui/time";
import { InboxEntry } from "./card";
import { decideMany } from "./decisions";
import { inboxLists, selected, selectionKey, type Card } from "./inbox-lists";
import { hasRecentDecisions, RecentDecisions } from "./recent-decisions";

interface Part {
  lists: [talk: InboxList, reactions?: InboxList];
  /** What can be decided for many at once. */
  decisions: [ReversibleDecision, WordName][];
}

const ALL: Part = { lists: ["talk", "applause"], decisions: [] };
const PARTS: Partial<Record<string, Part>> = {
  private: { lists: ["messages"], decisions: [] },
  waiting: {
    lists: ["waitingPosts", "waitingReactions"],
    decisions: [
      ["approve", "approve"],
      ["reject", "reject"],
    ],
  },
  published: { lists: ["publishedPosts", "publishedReactions"], decisions: [["unpublish", "takeDown"]] },
};

function BulkBar({ part, cards }: { part: Part; cards: Card[] }): VNode | null {
  const action = useAction();
  const all = cards.filter(selectionKey);
  const ticked = all.filter((it) => selected.value.has(selectionKey(it)));
  if (all.length === 0) return null;
  const decideAll = async (decision: ReversibleDecision): Promise<void> => {
    const selections = ticked.flatMap(
      (it) =>
        (it.waiting ?? it.published)?.selection ??
        (decision === "reject" ? it.unpublishable : undefined) ??
        [],
    );
    await decideMany(decision, selections);
    selected.value = new Set();
  };
  return (
    <div class="bulk">
      <div class="row small">
        <label class="choice">
          <input
            type="checkbox"
            checked={ticked.length === all.length}
            onChange={({ currentTarget }) =>
              (selected.value = new Set(currentTarget.checked ? all.map(selectionKey) : []))
            }
          />
          {word("selectAll")}
        </label>
        <div class="row">
          {ticked.length > 0 &&
            part.decisions.map(([decision, label], index) => (
              <button
                key={decision}
                class={index === 0 ? "primary" : undefined}
                disabled={action.isBusy}
                onClick={() => action.run(() => decideAll(decision))}
              >
                {word(label)} ({formatCount(ticked.reduce((sum, { count }) => sum + count, 0))})
              </button>
            ))}
        </div>
      </div>
      {action.failure}
    </div>
  );
}

/** What is listed counts as read, and so do all likes and follows, however many there are. */
function useReadMarks(talk: PagedList<Card>, applause: PagedList<Card> | undefined): void {
  const ids = talk.items.flatMap(({ unreadId }) => unreadId ?? []);
  const applauseUpTo = Math.max(0, ...(applause?.items ?? []).map(({ unreadId = 0 }) => unreadId));
  const isFresh = [talk, applause].every((it) => !it?.isBusy.value && !it?.failure.value);
  useEffect(() => {
    if (isFresh && !document.hidden && (ids.length > 0 || applauseUpTo > 0))
      act("markRead", { ids, applauseUpTo }).then(checkIn, () => undefined);
  }, [isFresh, ids.join(), applauseUpTo]);
}

/** True for a moment after cards have moved, as one that the owner has not read may now lie under the finger. */
function useHasJustMoved(cards: Card[]): boolean {
  const [earlier, hasMoved] = [useRef<string[]>([]), useSignal(false)];
  const layout = cards.map(
    (it) => it.key + (it.kind === "like" || it.kind === "boost" ? "" : selectionKey(it)),
  );
  useLayoutEffect(() => {
    if (earlier.current.some((it, index) => it !== layout[index])) {
      hasMoved.value = true;
      void afterDoubleTap().then(() => (hasMoved.value = false));
    }
    earlier.current = layout;
  }, [layout.join()]);
  return hasMoved.value;
}

/** Whether something has arrived since the lists were read. They are not changed under the owner's eyes. */
function useHasNews(lists: PagedList<Card>[]): boolean {
  const [newest = 0, unread = 0] = [summary.value?.newestNotification, summary.value?.unread];
  const seen = useRef(newest);
  const listed = lists.flatMap((it) => it.items.map(({ unreadId = 0 }) => unreadId));
  if (lists.some((it) => it.isBusy.value)) seen.current = newest;
  return unread > 0 && newest > Math.max(seen.current, ...listed);
}

function Lists({ part }: { part: Part }): VNode {
  const [talk, reactions] = [inboxLists[part.lists[0]], part.lists[1] && inboxLists[part.lists[1]]];
  const lists = reactions ? [talk, reactions] : [talk];
  const haveMoved = [useHasJustMoved(talk.items), useHasJustMoved(reactions?.items ?? [])];
  const [hasNews, isSelectable] = [useHasNews(lists), part.decisions.length > 0];
  // Only when the lists are read, since a line that appeared with a decision would move the cards.
  const offersUndo = useMemo(hasRecentDecisions, [refreshes.value]);
  const entry = (card: Card): VNode => <InboxEntry of={card} isSelectable={isSelectable} />;
  useReadMarks(talk, reactions);
  useEffect(() => () => void (selected.value = new Set()), []);
  return (
    <>
      {hasNews && part === ALL && (
        <button class="pill primary" onClick={() => (goToTop(), refresh())}>
          <Icon name="up" /> {word("showNew")}
        </button>
      )}
      {offersUndo && <RecentDecisions />}
      {isSelectable && <BulkBar part={part} cards={lists.flatMap((it) => it.items)} />}
      <fieldset id="responses" disabled={haveMoved.includes(true)}>
        {reactions && <h2>{word("talkHeading")}</h2>}
        <ListView list={talk} empty={word("nothingHere")} isEndless={!reactions}>
          {entry}
        </ListView>
        {reactions && (
          <>
            <h2>{word(part === ALL ? "applauseHeading" : "reactionsHeading")}</h2>
            <ListView list={reactions} empty={word("nothingHere")}>
              {entry}
            </ListView>
          </>
        )}
      </fieldset>
    </>
  );
}

export function Inbox({ part }: { part: string }): VNode {
  const { waiting = 0, refused = 0 } = summary.value ?? {};
  const waitingLabel = word("waitingPart") + (waiting > 0 ? ` (${formatCount(waiting)})` : "");
  return (
    <>
      <Heading title={word("inbox")}>
        <button class="icon" aria-label={word("refresh")} title={word("refresh")} onClick={refresh}>
          <Icon name="refresh" />
        </button>
      </Heading>
      <Parts
        view="inbox"
        label={word("inbox")}
        parts={[
          ["", word("all")],
          ["private", word("privatePosts")],
          ["waiting", waitingLabel],
          ["published", word("publishedPart")],
        ]}
      />
      {refused > 0 && (
        <p id="refused" class="failure">
          {word("responsesRefused", { count: refused })}
        </p>
      )}
      <Lists key={part} part={PARTS[part] ?? ALL} />
    </>
  );
}
