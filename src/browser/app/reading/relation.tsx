import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import type { WordName } from "../../../model/words";
import type { Person, RelationChange } from "../../../service/wire/app-calls";
import { isolated, word } from "../page";
import { act } from "../service/request";
import { checkIn } from "../service/session";
import { AccountLink } from "../ui/account";
import { afterDoubleTap, useAction } from "../ui/action";

const QUESTIONS: Partial<Record<RelationChange, WordName>> = {
  block: "confirmBlockAccount",
  remove: "confirmRemoveFollower",
};

interface Relation extends Person {
  button: (change: RelationChange, label: WordName, isPrimary?: boolean) => VNode;
  followButton: VNode | undefined;
  failure: VNode | false;
}

/** How the owner stands with someone, and the buttons that change it. Each stays in place, to be undone. */
export function useRelation(given: Person): Relation {
  const [changed, action] = [useSignal<{ from: Person; to: Person } | undefined>(undefined), useAction()];
  const person = changed.value?.from === given ? changed.value.to : given;
  const { account, relationship } = person;
  const relate = async (change: RelationChange): Promise<void> => {
    const question =
      change === "remove" && relationship?.isFollowed === "asked" ? undefined : QUESTIONS[change];
    if (question && !confirm(word(question, { name: isolated(account.handle) }))) return;
    changed.value = { from: given, to: await act("relate", { id: account.id, change }) };
    await Promise.all([checkIn(), afterDoubleTap()]);
  };
  const button: Relation["button"] = (change, label, isPrimary) => (
    <button
      class={isPrimary ? "primary" : undefined}
      aria-disabled={action.isBusy}
      onClick={() => action.run(() => relate(change))}
    >
      {word(label)}
    </button>
  );
  const mayFollow = relationship && !relationship.isBlocked && !relationship.isHostBlocked;
  const followButton = !mayFollow
    ? undefined
    : relationship.follows === "no"
      ? button("follow", "followAccount", true)
      : button("unfollow", "unfollow");
  return { ...person, button, followButton, failure: action.failure };
}

export function RelationMarks({ of: { account, relationship, isUnreachable } }: { of: Person }): VNode {
  const marks: (WordName | false | undefined)[] = [
    account.isFeed && "feed",
    isUnreachable && "feedUnreachable",
    relationship?.follows === "asked" && "followAsked",
    relationship?.isFollowed === "yes" && "followsYou",
    relationship?.isFollowed === "asked" && "asksToFollow",
    relationship?.isMuted && "muted",
    (relationship?.isBlocked || relationship?.isHostBlocked) && "blocked",
  ];
  return (
    <p class="marks">
      {marks.map(
        (it) =>
          it && (
            <span key={it} class="mark">
              {word(it)}
            </span>
          ),
      )}
    </p>
  );
}

export function RequestButtons({ of: { relationship, button } }: { of: Relation }): VNode | null {
  return relationship?.isFollowed === "asked" ? (
    <>
      {button("accept", "accept", true)}
      {button("remove", "reject")}
    </>
  ) : null;
}

export function PersonRow({ of: person, asFollower = false }: { of: Person; asFollower?: boolean }): VNode {
  const relation = useRelation(person);
  const buttons: ComponentChildren = asFollower ? (
    <>
      <RequestButtons of={relation} />
      {relation.relationship?.isFollowed === "yes" && relation.button("remove", "remove")}
    </>
  ) : (
    relation.followButton
  );
  return (
    <article class="card person" data-key={person.account.id}>
      <div class="card-head">
        <AccountLink of={relation.account} />
        <div class="row">{buttons}</div>
      </div>
      <RelationMarks of={relation} />
      {relation.failure}
    </article>
  );
}
