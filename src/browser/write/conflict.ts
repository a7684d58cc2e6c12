// An edit that has been overtaken. Nothing is overwritten until the owner has seen both texts.
import { nameOf } from "../../model/tree";
import { itemAt, valueOf, type Item } from "./api";
import { save, show } from "./form";
import { keepFile } from "./keeping";
import { copyOf, find, form, tell, tellFailure, word } from "./page";
import { editingOf, newKey, type Editing, type Picture, type Sheet } from "./sheet";

/** A picture of the edited status becomes a file of the sheet's own, if it can still be had. */
async function ownCopyOf(picture: Picture): Promise<Picture[]> {
  if (picture.key) return [picture];
  const response = await fetch(picture.url ?? "");
  if (response.status === 404) return [];
  if (!response.ok) throw new Error(`${word("noConnection")} (${response.status})`);
  const key = newKey();
  await keepFile(key, await response.blob());
  return [{ key, alt: picture.alt }];
}

/** Its pictures may have moved with the status, or been removed from it. */
function picturesLeft({ pictures }: Sheet, theirs: Item | undefined): Picture[] {
  const present = (theirs?.properties.photo ?? []).map(valueOf);
  return pictures.flatMap((picture) => {
    const url = picture.key ? picture.url : present.find((it) => nameOf(it) === nameOf(picture.url ?? ""));
    return picture.key || url ? { ...picture, url } : [];
  });
}

export async function showConflict(sheet: Sheet, { url, start }: Editing, isDeleted: boolean): Promise<void> {
  const [theirs, choices] = [isDeleted ? undefined : await itemAt(url), copyOf("#conflict")];
  const offer = (action: string, changesOf: () => Promise<Partial<Sheet>>): void =>
    find(`[data-action=${action}]`, choices).addEventListener("click", () => {
      tell(word("sending"));
      changesOf()
        .then((changes) => {
          show(Object.assign(sheet, changes, { key: newKey(), sent: undefined }));
          save();
          form.requestSubmit();
        })
        .catch(tellFailure);
    });
  offer("keep-both", async () => {
    const pictures = (await Promise.all(picturesLeft(sheet, theirs).map(ownCopyOf))).flat();
    return { pictures, editing: undefined, isDraft: true };
  });
  offer("replace", () =>
    Promise.resolve({
      pictures: picturesLeft(sheet, theirs),
      // The form shows a time only to the minute, so an untouched one is not sent.
      editing: theirs && editingOf(theirs, { published: start.published }),
    }),
  );
  const text = valueOf(theirs?.properties.content?.[0]);
  Object.assign(find(".words", choices), { textContent: text, hidden: text === "" });
  find("[data-action=replace]", choices).hidden = !theirs || (sheet.isDraft && !theirs["status-git"].draft);
  // They come to life with the form.
  for (const button of choices.querySelectorAll("button")) button.disabled = true;
  tell(word("conflict"), choices, true);
}
