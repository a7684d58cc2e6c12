// The sheet that is on the form.
import { signal } from "@preact/signals";
import type { OwnPost } from "../../../service/wire/own-posts";
import { go, route } from "../router";
import { forgetFile, keepFile, parseSheet, storageKeyOf } from "./keeping";
import { valueOf } from "./properties";
import type { Delivered } from "./sending";
import {
  emptySheet,
  hasUnsentWork,
  newKey,
  sheetOf,
  TEXT_FIELDS,
  type Picture,
  type Sheet,
  type TextField,
} from "./sheet";
import { isOwn, newPostSheet, rememberAsOpen, sheetToOpen, store, throwAway, unsentSheets } from "./shelf";

/** How the last step went. */
export interface Outcome {
  text: string;
  isFailure?: boolean;
  delivered?: Delivered;
  /** Whether another unsent text has come back into the box. */
  hasNextText?: boolean;
  /** The version that has overtaken an edit. It has none if the status was deleted. */
  conflict?: { theirs?: OwnPost };
}

export const sheet = signal(sheetToOpen());
export const outcome = signal<Outcome | undefined>(undefined);
export const isSending = signal(false);
/** Counts the times that the owner was sent to the box. */
export const starts = signal(0);
/** The sheet that was started from another view, to which the owner returns once it is sent. */
export const errand = signal<string | undefined>(undefined);

export function show(next: Sheet): void {
  sheet.value = next;
  rememberAsOpen(next);
}

export function change(changes: Partial<Sheet>): void {
  const next = { ...sheet.peek(), ...changes, failure: undefined };
  store(next);
  show(next);
}

export function changeField(name: TextField, value: string): void {
  change({ fields: { ...sheet.peek().fields, [name]: value } });
}

/** What was on the form stays stored, and is listed below it. */
export function startWriting(next: Sheet): void {
  const isElsewhere = route.peek().view !== "write";
  // While a post is being sent, the form belongs to it.
  if (!isSending.peek()) {
    outcome.value = next.failure ? { text: next.failure, isFailure: true } : undefined;
    show(next);
    errand.value = isElsewhere ? next.id : undefined;
  }
  starts.value++;
  go("write");
}

export function startEdit(item: OwnPost): void {
  const url = valueOf(item.properties.url?.[0]);
  startWriting(unsentSheets().find((it) => isOwn(it) && it.editing?.url === url) ?? sheetOf(item));
}

/** Throws the present sheet away. A new post that was under way comes back. */
export function discard(): void {
  throwAway(sheet.peek());
  show(newPostSheet());
}

/** Two tabs can show one sheet. This one follows the other, unless that would cost words that were typed here. */
window.addEventListener("storage", ({ key, newValue }) => {
  const ours = sheet.peek();
  if (key !== storageKeyOf(ours) || isSending.peek()) return;
  const theirs = parseSheet(key, newValue);
  // A new tab clears away the sheets with nothing typed, and a private reply must not turn into a public post by that.
  if (!theirs && !hasUnsentWork(ours)) return;
  const holdsOurs =
    TEXT_FIELDS.every((name) => theirs?.fields[name].includes(ours.fields[name])) &&
    ours.pictures.every((picture) => theirs?.pictures.some((it) => it.key === picture.key));
  if (!theirs || holdsOurs || !isOwn(ours)) show(theirs && !theirs.queuedAt ? theirs : emptySheet());
  else change({});
});

/** Ends when every picked file is on the sheet. */
export let picking: Promise<unknown> = Promise.resolve();

export function attach(files: readonly File[]): Promise<void> {
  const attaching = picking.then(async () => {
    for (const file of files) {
      const kind = (["video", "audio"] as const).find((it) => file.type.startsWith(it));
      const picture = { key: newKey(), kind, fileName: file.name, alt: "" };
      await keepFile(picture.key, file);
      change({ pictures: [...sheet.peek().pictures, picture] });
    }
  });
  picking = attaching.catch(() => undefined);
  return attaching;
}

export function detach(picture: Picture): void {
  change({ pictures: sheet.peek().pictures.filter((it) => it !== picture) });
  if (picture.key) forgetFile(picture.key);
}

/** For a tap on Write, which asks for a new post and not for a reply or an edit that was left with nothing typed. */
export function dropAbandoned(): void {
  const present = sheet.peek();
  if ((present.editing || present.replyTarget) && !hasUnsentWork(present) && !isSending.peek()) discard();
  errand.value = undefined;
}
