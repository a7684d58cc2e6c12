// An edit that has been overtaken. Nothing is overwritten until the owner has seen both texts.
import { itemAt, valueOf, type Item } from "./api";
import { tellFailure } from "./failures";
import { save, show } from "./form";
import { keepFile } from "./keeping";
import { isSamePicture, isTouched, merged } from "./merge";
import { copyOf, find, form, tell, word } from "./page";
import { changes, newKey, propertiesOf, sheetOf, type Editing, type Picture, type Sheet } from "./sheet";
import { wordsIn } from "./summary";

const FIELD_LABELS = {
  name: "titleLabel",
  summary: "warning",
  category: "topic",
  "in-reply-to": "inReplyTo",
  published: "time",
} as const;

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
    const url = picture.key ? picture.url : present.find((it) => isSamePicture(it, picture.url));
    return picture.key || url ? { ...picture, url } : [];
  });
}

async function asNewDraft(sheet: Sheet, theirs: Item | undefined): Promise<Partial<Sheet>> {
  const pictures = (await Promise.all(picturesLeft(sheet, theirs).map(ownCopyOf))).flat();
  // A published status has a time that nobody chose, and that would backdate the draft.
  const keepsTime = !sheet.editing?.isPublished || isTouched(sheet, "published");
  const fields = { ...sheet.fields, published: keepsTime ? sheet.fields.published : "" };
  return { fields, pictures, editing: undefined, isDraft: true };
}

/** Its text and photos, and each other field in which it differs from the owner's. */
function describe(theirs: Item, mine: Sheet): string {
  const { fields } = sheetOf(theirs);
  const differing = (Object.keys(FIELD_LABELS) as (keyof typeof FIELD_LABELS)[])
    .filter((name) => fields[name] !== "" && fields[name] !== mine.fields[name])
    .map((name) => {
      const value = name === "published" ? fields[name].replace("T", " ") : fields[name];
      return `${word(FIELD_LABELS[name]).replace(/[:：]$/, "")}: ${value}`;
    });
  const { content, photo } = theirs.properties;
  return [...wordsIn({ content, photo }), ...differing].join("\n");
}

export async function showConflict(sheet: Sheet, editing: Editing, isDeleted: boolean): Promise<void> {
  const [theirs, choices] = [isDeleted ? undefined : await itemAt(editing.url), copyOf("#conflict")];
  const [keepBoth, replace] = [
    find("[data-action=keep-both]", choices),
    find("[data-action=replace]", choices),
  ];
  const putOnForm = (next: Partial<Sheet>): void => {
    show(Object.assign(sheet, next, { key: newKey(), sent: undefined }));
    save();
  };
  keepBoth.addEventListener("click", () => {
    tell(word("sending"));
    asNewDraft(sheet, theirs)
      .then(putOnForm)
      .then(() => form.requestSubmit())
      .catch(tellFailure);
  });
  replace.addEventListener("click", () => {
    if (!theirs) return;
    const mine = propertiesOf(sheet);
    putOnForm(merged(sheet, theirs));
    // What was added to a draft elsewhere goes public only once the owner has had it on the form.
    const hasTheirs = Object.keys(changes(mine, propertiesOf(sheet))).length > 0;
    if (theirs["status-git"].draft && !sheet.isDraft && hasTheirs) return tell(word("checkMerged"));
    tell(word("sending"));
    form.requestSubmit();
  });
  const isPublishedSince = theirs !== undefined && !theirs["status-git"].draft && !editing.isPublished;
  find(".published", choices).hidden = !isPublishedSince;
  find("figure", choices).hidden = !theirs;
  find(".words", choices).textContent = theirs ? describe(theirs, sheet) : "";
  replace.hidden = !theirs || (sheet.isDraft && isPublishedSince);
  // They come to life with the form.
  for (const button of choices.querySelectorAll("button")) button.disabled = true;
  tell(word("conflict"), choices, true);
}
