import { find } from "./page";
import { replyLabelOf, type Sheet } from "./sheet";

/** Fills the lines in `within` that say whether a text is an edit or a reply, and of what. */
export function showPurpose(sheet: Sheet, within: ParentNode): void {
  const labels = {
    ".editing": sheet.editing && (sheet.editing.label || sheet.editing.url),
    ".replying": replyLabelOf(sheet),
  };
  for (const [selector, label] of Object.entries(labels)) {
    find(selector, within).hidden = !label;
    find(`${selector} bdi`, within).textContent = label ?? "";
  }
}
