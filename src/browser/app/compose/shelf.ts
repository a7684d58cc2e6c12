// Every unsent text has a place of its own in the storage that all tabs share, so that none replaces another.
import { signal } from "@preact/signals";
import { forgetFile, forgetSheet, keepInTab, keepSheet, keptInTab, keptSheets } from "./keeping";
import { emptySheet, hasUnsentWork, newKey, type Sheet } from "./sheet";

const TAB = keptInTab("tab") ?? keepInTab("tab", newKey());

/** Counts the changes to the storage, so that what lists it is drawn again. */
export const shelfChanges = signal(0);
window.addEventListener("storage", () => shelfChanges.value++);

export function isOwn({ saved }: Sheet): boolean {
  return saved?.tab === TAB;
}

export function isChangedElsewhere({ id, saved }: Sheet): boolean {
  return keptSheets().find((it) => it.id === id)?.saved?.stamp !== saved?.stamp;
}

export function rememberAsOpen({ id }: Sheet): void {
  keepInTab("open", id);
}

/** If another tab has changed or sent the same sheet, this one is stored beside it. */
export function store(sheet: Sheet): void {
  if (isChangedElsewhere(sheet)) sheet.id = newKey();
  sheet.saved = { at: Date.now(), tab: TAB, stamp: newKey() };
  keepSheet(sheet);
  shelfChanges.value++;
}

export function throwAway(sheet: Sheet): void {
  if (!isChangedElsewhere(sheet)) forgetSheet(sheet);
  for (const { key } of sheet.pictures) if (key) forgetFile(key);
  shelfChanges.value++;
}

export function unsentSheets(): Sheet[] {
  return keptSheets().filter((it) => hasUnsentWork(it) && !it.queuedAt);
}

/** Oldest first. */
export function queuedSheets(): Sheet[] {
  return keptSheets()
    .filter((it) => it.queuedAt)
    .sort((a, b) => (a.queuedAt ?? 0) - (b.queuedAt ?? 0));
}

/** The new post that this tab put aside last, or an empty one. */
export function newPostSheet(): Sheet {
  return unsentSheets().find((it) => isOwn(it) && !it.editing) ?? emptySheet();
}

/** After a reload, what this tab showed. In a new tab, what was written last, as a phone may have closed the old one. */
export function sheetToOpen(): Sheet {
  const [open, kept] = [keptInTab("open"), keptSheets().filter((it) => !it.queuedAt)];
  const sheet = open === undefined ? kept.find(hasUnsentWork) : kept.find(({ id }) => id === open);
  for (const other of kept) if (other !== sheet && !hasUnsentWork(other)) forgetSheet(other);
  return sheet ?? emptySheet();
}
