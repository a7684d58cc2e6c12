import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import type { AppPost } from "../../../service/wire/app-calls";
import type { Poll } from "../../../service/wire/posts";
import { word } from "../page";
import { useAction } from "../ui/action";
import { withEmojis } from "../ui/rich-text";
import { formatShare, wholeTime } from "../ui/time";
import { vote } from "./latest";

export function PollView({ of: post, poll }: { of: AppPost; poll: Poll }): VNode {
  const { options, isMultiple, endsAt, voters } = poll;
  const [chosen, wantsResults, action] = [useSignal<number[]>([]), useSignal(false), useAction()];
  const hasEnded = endsAt !== undefined && Date.parse(endsAt) < Date.now();
  const [mayVote, total] = [!hasEnded && !post.ownVotes, options.reduce((sum, { votes }) => sum + votes, 0)];
  const shareOf = (votes: number): number => Math.min(1, votes / ((isMultiple && voters) || total || 1));
  const choose = (index: number, isOn: boolean): void =>
    void (chosen.value = [
      ...chosen.value.filter((it) => isMultiple && it !== index),
      ...(isOn ? [index] : []),
    ]);
  return (
    <fieldset class="poll" aria-label={word("poll")}>
      {options.map(({ name, votes }, index) =>
        mayVote && !wantsResults.value ? (
          <label key={index} class="choice">
            <input
              type={isMultiple ? "checkbox" : "radio"}
              checked={chosen.value.includes(index)}
              onChange={({ currentTarget }) => choose(index, currentTarget.checked)}
            />
            <bdi>{withEmojis(name, post.emojis)}</bdi>
          </label>
        ) : (
          <p key={index} class="result" style={{ "--share": `${shareOf(votes) * 100}%` }}>
            <span>
              <bdi>{withEmojis(name, post.emojis)}</bdi>{" "}
              {post.ownVotes?.includes(index) && <span class="mark">{word("yourVote")}</span>}
            </span>{" "}
            <b>{formatShare(shareOf(votes))}</b>
          </p>
        ),
      )}
      <div class="row quiet">
        {mayVote && !wantsResults.value && (
          <button
            disabled={chosen.value.length === 0 || action.isBusy}
            onClick={() => action.run(() => vote(post, chosen.value))}
          >
            {word("vote")}
          </button>
        )}
        {mayVote && (
          <button
            class="plain"
            aria-pressed={wantsResults.value}
            onClick={() => (wantsResults.value = !wantsResults.value)}
          >
            {word("showResults")}
          </button>
        )}
        <span>
          {word("voteCount", { count: total })}
          {endsAt && ` · ${hasEnded ? word("pollEnded") : word("pollEnds", { date: wholeTime(endsAt) })}`}
        </span>
      </div>
      {action.failure}
    </fieldset>
  );
}
