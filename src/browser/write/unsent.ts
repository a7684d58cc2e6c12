import { oneLine } from "../../model/decode";
import { excerpt } from "../../render/text/excerpt";
import { copyOf, find, word } from "./page";
import { showPurpose } from "./purpose";
import type { Sheet } from "./sheet";
import { throwAway, unsentSheets } from "./shelf";

const EXCERPT_LENGTH = 240;

/** Lists the texts that were put aside, in this tab or another. `open` is the one on the form. */
export function showUnsent(open: Sheet, resume: (sheet: Sheet) => void): void {
  const entries = unsentSheets()
    .filter(({ id }) => id !== open.id)
    .map((sheet) => {
      const [entry, { fields, pictures }] = [copyOf("#unsent-entry"), sheet];
      const photos = pictures.map(({ alt }) => `[${alt || word("undescribedImage")}]`);
      const words = [fields.name, fields.summary, fields.content, ...photos].join(" ").trim();
      find(".words", entry).textContent = excerpt(oneLine(words), EXCERPT_LENGTH);
      showPurpose(sheet, entry);
      find("[data-action=resume]", entry).addEventListener("click", () => resume(sheet));
      find("[data-action=remove]", entry).addEventListener("click", () => {
        if (!confirm(word("confirmDiscard"))) return;
        throwAway(sheet);
        showUnsent(open, resume);
      });
      return entry;
    });
  find("#unsent").hidden = entries.length === 0;
  find("#unsent div").replaceChildren(...entries);
}
