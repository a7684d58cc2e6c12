import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import type { WordName } from "../../../model/words";
import type { ReversibleDecision, Selection } from "../../../service/wire/inbox";
import { isolated, word } from "../page";
import { Explained, Refused } from "../service/failures";
import { act } from "../service/request";
import { checkIn, refresh } from "../service/session";
import { afterDoubleTap, useAction } from "../ui/action";
import { toast } from "../ui/toast";
import type { Card } from "./inbox-lists";
import { rememberDecision } from "./recent-decisions";

const OUTCOMES: Record<ReversibleDecision, WordName> = {
  approve: "approvedCount",
  trust: "approvedCount",
  reject: "rejectedCount",
  unpublish: "unpublishedCount",
};

interface Decided {
  decision: ReversibleDecision;
  text: string;
  undo?: () => Promise<unknown>;
}

async function decide(
  decision: ReversibleDecision,
  selections: Selection[],
  handle?: string,
): Promise<Decided> {
  const { count, undo } = await act("decide", { decision, selections }).catch((error: unknown) => {
    throw error instanceof Refused && error.details.reason === "gone"
      ? new Explained(word("outOfDate"))
      : error;
  });
  void checkIn();
  const text = word(OUTCOMES[decision], { count });
  if (!undo) return { decision, text };
  return {
    decision,
    text,
    undo: rememberDecision({ text, handle, undo: () => act("undo", { undo }).then(checkIn) }),
  };
}

/** For a decision that changes other cards too, so that the lists are read again. */
export async function decideMany(decision: ReversibleDecision, selections: Selection[]): Promise<void> {
  const { text, undo } = await decide(decision, selections);
  toast({ text, undo: undo && (() => undo().then(refresh)) });
  refresh();
}

/** A card stays where it is after a decision, so that no other slides under the finger, and Reply and Undo are at hand. */
export function useDecisions(card: Card): { buttons: VNode; isRejected: boolean } {
  const { waiting, published, unpublishable, accounts } = card;
  const [last, action] = [useSignal<(Decided & { card: Card }) | undefined>(undefined), useAction()];
  const decided = last.value?.card === card ? last.value : undefined;
  const name = isolated(accounts[0]?.handle ?? "");
  const response = [waiting?.selection, unpublishable].find((it) => typeof it === "string");

  const button = (label: string, step: () => Promise<unknown>, style?: string): VNode => (
    <button
      class={style}
      aria-disabled={action.isBusy}
      onClick={() => action.run(() => step().then(afterDoubleTap))}
    >
      {label}
    </button>
  );
  const one = (decision: ReversibleDecision, selection: Selection) => async (): Promise<void> =>
    void (last.value = {
      ...(await decide(decision, [selection], card.count === 1 ? accounts[0]?.handle : undefined)),
      card,
    });
  const trust = async (id: string): Promise<void> => {
    if (confirm(word("confirmTrust", { name }))) await decideMany("trust", [id]);
  };
  const block = async (id: string): Promise<void> => {
    if (!confirm(word("confirmBlockAccount", { name }))) return;
    await act("blockSender", { response: id });
    toast({ text: word("blockedName", { name }) });
    refresh();
  };

  const state = waiting
    ? card.count > 1
      ? word("waitingCount", { count: waiting.count })
      : word("waitsForYou")
    : published && word("onYourSite");
  const { undo } = decided ?? {};
  const buttons = (
    <div class="decisions">
      <div class="row small">
        <span class="quiet" role="status">
          {decided?.text ?? state}
        </span>
        {decided ? (
          undo && button(word("undo"), () => undo().then(() => (last.value = undefined)))
        ) : (
          <>
            {waiting && button(word("approve"), one("approve", waiting.selection), "primary")}
            {waiting && button(word("reject"), one("reject", waiting.selection))}
            {published && !waiting && button(word("takeDown"), one("unpublish", published.selection))}
            {unpublishable && button(word("delete"), one("reject", unpublishable), "plain")}
            {waiting && response && button(word("trust"), () => trust(response), "plain")}
            {response && button(word("block"), () => block(response), "plain")}
          </>
        )}
      </div>
      {action.failure}
    </div>
  );
  return { buttons, isRejected: decided?.decision === "reject" };
}
