import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { isPrivate } from "../../../model/visibility";
import type { OwnPost } from "../../../service/wire/own-posts";
import { word } from "../page";
import { describeOtherVersion } from "./conflict";
import { isSending, outcome, sheet } from "./open-sheet";
import { valueOf } from "./properties";
import { visibilityOf } from "./sheet";
import { keepBoth, replaceWithMine } from "./submit";

function Address({ of: url }: { of: string }): VNode {
  return (
    <a href={url} dir="ltr" target="_blank">
      {url}
    </a>
  );
}

function Earlier({ of: item }: { of: OwnPost }): VNode {
  const { draft } = item["status-git"];
  const state = isPrivate(visibilityOf(item))
    ? "nowPrivate"
    : !draft
      ? "nowPublic"
      : draft === "kept"
        ? "nowDraft"
        : "nowScheduled";
  return (
    <p>
      {word("earlierArrived")} {word(state)}{" "}
      {state === "nowPublic" && <Address of={valueOf(item.properties.url?.[0])} />}
    </p>
  );
}

function Conflict({ theirs }: { theirs?: OwnPost }): VNode {
  const mine = sheet.value;
  const isPublishedSince = theirs !== undefined && !theirs["status-git"].draft && !mine.editing?.isPublished;
  return (
    <div>
      {isPublishedSince && <p>{word("publishedElsewhere")}</p>}
      {theirs && (
        <figure>
          <figcaption>{word("otherVersion")}</figcaption>{" "}
          <blockquote class="words" dir="auto">
            {describeOtherVersion(theirs, mine)}
          </blockquote>
        </figure>
      )}
      <div class="row">
        <button type="button" disabled={isSending.value} onClick={() => keepBoth(theirs)}>
          {word(isPrivate(mine.visibility) ? "keepAsNew" : "keepBoth")}
        </button>
        {theirs && !(mine.isDraft && isPublishedSince) && (
          <button type="button" disabled={isSending.value} onClick={() => replaceWithMine(theirs)}>
            {word("replaceIt")}
          </button>
        )}
      </div>
    </div>
  );
}

/** Says how the last step went, below the form. */
export function OutcomeLine(): VNode {
  const { text, isFailure, delivered, hasNextText, conflict } = outcome.value ?? {};
  const line = useRef<HTMLDivElement>(null);
  useEffect(() => void (text && line.current?.scrollIntoView({ block: "nearest" })), [outcome.value]);
  return (
    <div ref={line} id="outcome" role="status" class={isFailure ? "failure" : undefined}>
      {text}
      {delivered && text === word("published") && (
        <>
          {" "}
          <Address of={delivered.url} />
        </>
      )}
      {delivered?.earlier && (
        <>
          {" "}
          <Earlier of={delivered.earlier} />
        </>
      )}
      {hasNextText && (
        <>
          {" "}
          <p>{word("stillUnsent")}</p>
        </>
      )}
      {conflict && (
        <>
          {" "}
          <Conflict theirs={conflict.theirs} />
        </>
      )}
    </div>
  );
}
