import { tellFailure } from "./failures";
import { forgetFile, keepFile, keptFile, parseSheet, storageKeyOf } from "./keeping";
import { copyOf, find, form, tell, word } from "./page";
import { showPurpose } from "./purpose";
import { emptySheet, hasUnsentWork, newKey, sheetOf, TEXT_FIELDS, type Picture, type Sheet } from "./sheet";
import { isOwn, newPostSheet, rememberAsOpen, sheetToOpen, store, throwAway, unsentSheets } from "./shelf";
import { showUnsent } from "./unsent";
import { valueOf, type Item } from "./api";

export let sheet = sheetToOpen();

function control(name: string): HTMLInputElement {
  return find(`[name="${name}"]`, form);
}

export function save(): void {
  store(sheet);
}

function pictureItem(picture: Picture): HTMLElement {
  const item = copyOf("#photo");
  const [image, description] = [
    find<HTMLImageElement>("img", item),
    find<HTMLTextAreaElement>("textarea", item),
  ];
  if (picture.key) void keptFile(picture.key).then((file) => file && (image.src = URL.createObjectURL(file)));
  else image.src = picture.preview ?? picture.url ?? "";
  image.addEventListener("load", () => URL.revokeObjectURL(image.src));
  description.value = picture.alt;
  description.addEventListener("input", () => (picture.alt = description.value));
  find("button", item).addEventListener("click", () => {
    sheet.pictures = sheet.pictures.filter((it) => it !== picture);
    save();
    if (picture.key) forgetFile(picture.key);
    item.remove();
    find("#pick").focus();
  });
  return item;
}

function labelButton(): void {
  find("#send").textContent = word(sheet.isDraft || sheet.editing?.isPublished ? "save" : "send");
}

export function show(next: Sheet): void {
  sheet = next;
  const { fields, isDraft, editing } = sheet;
  for (const name of TEXT_FIELDS) control(name).value = fields[name];
  control("markdown").checked = sheet.isMarkdown;
  control("draft").checked = isDraft;
  control("draft")
    .closest("label")
    ?.toggleAttribute("hidden", editing?.isPublished === true);
  // What will shape the post must be in sight. A reply has its line above the box.
  find<HTMLDetailsElement>("#more").open =
    isDraft ||
    TEXT_FIELDS.some((name) => name !== "content" && name !== "in-reply-to" && fields[name] !== "");
  showPurpose(sheet, form);
  find("#cancel").hidden = !editing;
  find("#photos").replaceChildren(...sheet.pictures.map(pictureItem));
  labelButton();
  rememberAsOpen(sheet);
  showUnsent(sheet, startWriting);
}

/** What was on the form stays stored, and is listed below it. */
function startWriting(next: Sheet): void {
  // What it says of the last sheet, or offers to do with it, does not hold for this one.
  tell("");
  show(next);
  find("textarea", form).focus({ preventScroll: true });
  form.scrollIntoView();
}

export function startEdit(item: Item): void {
  const url = valueOf(item.properties.url?.[0]);
  const begun = unsentSheets().find((it) => isOwn(it) && it.editing?.url === url);
  startWriting(begun ?? sheetOf(item));
}

/** A new post in the box becomes the reply, unless it answers something else or may be published already. */
export function startReply(url: string, label: string): void {
  const hasWords = hasUnsentWork({ ...sheet, fields: { ...sheet.fields, "in-reply-to": "" } });
  const answersAnother = hasWords && !["", url].includes(sheet.fields["in-reply-to"]);
  const next = sheet.editing || sheet.sent || answersAnother ? emptySheet() : sheet;
  next.fields["in-reply-to"] = url;
  next.replyTarget = { url, label };
  store(next);
  startWriting(next);
}

function stopReplying(): void {
  sheet.fields["in-reply-to"] = "";
  save();
  show(sheet);
  find("textarea", form).focus();
}

/** Throws the present sheet away. A new post that was under way comes back. */
export function discard(): void {
  throwAway(sheet);
  show(newPostSheet());
}

/** Two tabs can show one sheet. This one follows the other, unless that would cost words that were typed here. */
function followOtherTab({ key, newValue }: StorageEvent): void {
  if (key !== storageKeyOf(sheet) || find<HTMLFieldSetElement>("#fields").disabled)
    return showUnsent(sheet, startWriting);
  const theirs = parseSheet(key, newValue);
  const holdsOurs =
    TEXT_FIELDS.every((name) => theirs?.fields[name].includes(sheet.fields[name])) &&
    sheet.pictures.every((picture) => theirs?.pictures.some((it) => it.key === picture.key));
  if (!theirs || holdsOurs || !isOwn(sheet)) return show(theirs ?? emptySheet());
  save();
  showUnsent(sheet, startWriting);
}

/** Ends when every picked file is on the sheet. */
export let picking: Promise<void> = Promise.resolve();

async function addPictures(files: readonly File[]): Promise<void> {
  for (const file of files) {
    const picture = { key: newKey(), fileName: file.name, alt: "" };
    await keepFile(picture.key, file);
    sheet.pictures.push(picture);
    save();
    find("#photos").append(pictureItem(picture));
  }
}

export function listenToForm(): void {
  form.addEventListener("input", ({ target }) => {
    // A one-line control would flatten a value of several lines that it was only showing.
    for (const name of TEXT_FIELDS) if (target === control(name)) sheet.fields[name] = control(name).value;
    sheet.isMarkdown = control("markdown").checked;
    sheet.isDraft = control("draft").checked;
    labelButton();
    showPurpose(sheet, form);
    save();
  });
  const pick = find<HTMLInputElement>("#pick");
  pick.addEventListener("change", () => {
    const files = [...(pick.files ?? [])];
    picking = picking
      .then(() => addPictures(files))
      .catch(tellFailure)
      .finally(() => (pick.value = ""));
  });
  find(".replying button", form).addEventListener("click", stopReplying);
  window.addEventListener("storage", followOtherTab);
}
