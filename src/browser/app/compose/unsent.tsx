import type { VNode } from "preact";
import { oneLine } from "../../../model/decode";
import { isPrivate } from "../../../model/visibility";
import { excerpt } from "../../../render/text/excerpt";
import { word } from "../page";
import { VisibilityMark } from "../reading/visibility";
import { isSending, sheet as open, startWriting } from "./open-sheet";
import { dequeue, leaving } from "./outbox";
import { replyLabelOf, type Sheet } from "./sheet";
import { queuedSheets, shelfChanges, throwAway, unsentSheets } from "./shelf";
import { mediumLabel } from "./summary";

const EXCERPT_LENGTH = 240;

function Entry({ of: sheet }: { of: Sheet }): VNode {
  const { fields, pictures, editing, visibility, queuedAt, failure } = sheet;
  const words = [
    fields.name,
    fields.summary,
    fields.content,
    ...pictures.map((it) => `[${mediumLabel(it)}]`),
  ];
  const [answers, isLeaving] = [replyLabelOf(sheet), leaving.value === sheet.id];
  return (
    <div class="unsent">
      {editing && (
        <p class="byline">
          {word("editing")} <bdi>{editing.label || editing.url}</bdi>
        </p>
      )}
      {answers && (
        <p class="byline">
          {word("replyingTo")} <bdi>{answers}</bdi>
        </p>
      )}
      {isPrivate(visibility) && <VisibilityMark of={visibility} />}
      <p class="words" dir="auto">
        {excerpt(oneLine(words.join(" ").trim()), EXCERPT_LENGTH)}
      </p>
      {failure && <p class="failure">{failure}</p>}
      <fieldset class="row" disabled={isLeaving || isSending.value}>
        <button onClick={() => startWriting(queuedAt ? dequeue(sheet) : sheet)}>
          {word(queuedAt ? "edit" : "continueWriting")}
        </button>
        <button
          onClick={() =>
            confirm(word(queuedAt && sheet.sent ? "confirmDiscardSent" : "confirmDiscard")) &&
            throwAway(sheet)
          }
        >
          {word("remove")}
        </button>
        {isLeaving && <span class="quiet">{word("sending")}</span>}
      </fieldset>
    </div>
  );
}

/** The outbox, and the texts that were put aside, in this tab or another. */
export function Unsent(): VNode {
  void shelfChanges.value;
  const [queued, aside] = [queuedSheets(), unsentSheets().filter(({ id }) => id !== open.value.id)];
  return (
    <>
      {queued.length > 0 && (
        <section id="outbox">
          <h2>{word("outbox")}</h2>
          <p class="quiet">{word("outboxHelp")}</p>
          {queued.map((it) => (
            <Entry key={it.id} of={it} />
          ))}
        </section>
      )}
      {aside.length > 0 && (
        <section id="unsent">
          <h2>{word("unsent")}</h2>
          {aside.map((it) => (
            <Entry key={it.id} of={it} />
          ))}
        </section>
      )}
    </>
  );
}
