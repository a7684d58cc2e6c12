import type { VNode } from "preact";
import { isPrivate } from "../../../model/visibility";
import { escapeHtml } from "../../../render/text/html";
import { mentionsIn } from "../../../render/text/inline-links";
import { isolated, word } from "../page";
import { VISIBILITY_HELP } from "../reading/visibility";
import type { Sheet } from "./sheet";

/** Whoever a private post has reached gets its edits and the answers to it, whether or not the text names them. */
export function recipientsOf({ fields, editing, replyTarget }: Sheet): string[] {
  const answered = replyTarget?.url === fields["in-reply-to"].trim() ? replyTarget.to : undefined;
  return [
    ...new Set([...(editing?.to ?? []), ...(answered ?? []), ...mentionsIn(escapeHtml(fields.content))]),
  ];
}

export function isNoteToSelf(sheet: Sheet): boolean {
  return (
    sheet.visibility === "direct" &&
    recipientsOf(sheet).length === 0 &&
    sheet.fields["in-reply-to"].trim() === ""
  );
}

/** Says who will read the post, unless that is everyone. */
export function Audience({ of: sheet }: { of: Sheet }): VNode {
  const { visibility = "public" } = sheet;
  const names = isPrivate(visibility) ? recipientsOf(sheet).map(isolated).join(word("listSeparator")) : "";
  const line = names ? word("recipients", { names }) : isNoteToSelf(sheet) && word("noRecipientYet");
  return (
    <p id="audience" class="quiet">
      {line && <b>{line} </b>}
      {visibility !== "public" && word(VISIBILITY_HELP[visibility])}
    </p>
  );
}
