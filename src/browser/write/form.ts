import { forgetFile, keep, keepFile, kept, keptFile } from "./keeping";
import { copyOf, find, form, tellFailure, word } from "./page";
import { emptySheet, newKey, TEXT_FIELDS, type Picture, type Sheet } from "./sheet";

/** An edit is kept apart from a new post, so that neither costs the other. */
export let sheet = kept<Sheet>("edit") ?? kept<Sheet>("new") ?? emptySheet();

function control(name: string): HTMLInputElement {
  return find(`[name="${name}"]`, form);
}

export function save(): void {
  keep(sheet.editing ? "edit" : "new", sheet);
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
    if (picture.key) forgetFile(picture.key);
    save();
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
  // What will shape the post must be in sight.
  find<HTMLDetailsElement>("#more").open =
    isDraft || TEXT_FIELDS.some((name) => name !== "content" && fields[name] !== "");
  find("#cancel").hidden = !editing;
  find("#photos").replaceChildren(...sheet.pictures.map(pictureItem));
  labelButton();
  save();
}

export function startWriting(next: Sheet): void {
  show(next);
  find("textarea", form).focus();
}

export function startReply(url: string): void {
  startWriting({ ...sheet, fields: { ...sheet.fields, "in-reply-to": url } });
}

/** Throws the present sheet away. After an edit, the new post that was under way comes back. */
export function discard(): void {
  for (const { key } of sheet.pictures) if (key) forgetFile(key);
  keep(sheet.editing ? "edit" : "new", undefined);
  show(kept<Sheet>("new") ?? emptySheet());
}

/** Ends when every picked file is on the sheet. */
export let picking: Promise<void> = Promise.resolve();

async function addPictures(files: readonly File[]): Promise<void> {
  for (const file of files) {
    const picture = { key: newKey(), alt: "" };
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
  find("#cancel").addEventListener("click", discard);
}
