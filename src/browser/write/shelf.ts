// Every unsent text has a place of its own in the storage that all tabs share, so that none replaces another.
import { forgetFile, forgetSheet, keepInTab, keepSheet, keptInTab, keptSheets } from "./keeping";
import { emptySheet, hasUnsentWork, newKey, type Sheet } from "./sheet";

const TAB = keptInTab("tab") ?? keepInTab("tab", newKey());

export function isOwn({ saved }: Sheet): boolean {
  return saved?.tab === TAB;
}

function isChangedElsewhere({ id, saved }: Sheet): boolean {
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
  rememberAsOpen(sheet);
}

export function throwAway(sheet: Sheet): void {
  if (!isChangedElsewhere(sheet)) forgetSheet(sheet);
  for (const { key } of sheet.pictures) if (key) forgetFile(key);
}

export function unsentSheets(): Sheet[] {
  return keptSheets().filter(hasUnsentWork);
}

/** The new post that this tab put aside last, or an empty one. */
export function newPostSheet(): Sheet {
  return unsentSheets().find((it) => isOwn(it) && !it.editing) ?? emptySheet();
}

/** After a reload, what this tab showed. In a new tab, what was written last, as a phone may have closed the old one. */
export function sheetToOpen(): Sheet {
  const [open, kept] = [keptInTab("open"), keptSheets()];
  const sheet = open === undefined ? kept.find(hasUnsentWork) : kept.find(({ id }) => id === open);
  for (const other of kept) if (other !== sheet && !hasUnsentWork(other)) forgetSheet(other);
  return sheet ?? emptySheet();
}
