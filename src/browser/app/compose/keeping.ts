// What was typed is kept at each key, in storage that is written at once. Photos are too large for that.
import { createStore, del, get, set } from "idb-keyval";
import { attempt, attemptAsync } from "../attempt";
import { data } from "../page";
import type { Sheet } from "./sheet";

const NAME = `status-git-writing${data.basePath}`;

export function storageKeyOf({ id }: Pick<Sheet, "id">): string {
  return `${NAME} ${id}`;
}

export function parseSheet(storageKey: string, json: string | null): Sheet | undefined {
  const stored = attempt(() => JSON.parse(json ?? "") as Sheet);
  return stored?.fields && { ...stored, id: storageKey.slice(NAME.length + 1) };
}

export function keepSheet(sheet: Sheet): void {
  attempt(() => localStorage.setItem(storageKeyOf(sheet), JSON.stringify(sheet)));
}

/** Those of all tabs, the one that was written last first. */
export function keptSheets(): Sheet[] {
  return (attempt(() => Object.keys(localStorage)) ?? [])
    .filter((key) => key.startsWith(`${NAME} `))
    .flatMap((key) => parseSheet(key, localStorage.getItem(key)) ?? [])
    .sort((a, b) => (b.saved?.at ?? 0) - (a.saved?.at ?? 0));
}

export function forgetSheet(sheet: Sheet): void {
  attempt(() => localStorage.removeItem(storageKeyOf(sheet)));
}

/** For what belongs to one tab, and outlasts a reload. */
export function keepInTab(name: string, value: string): string {
  attempt(() => sessionStorage.setItem(`${NAME} ${name}`, value));
  return value;
}

export function keptInTab(name: string): string | undefined {
  return attempt(() => sessionStorage.getItem(`${NAME} ${name}`)) ?? undefined;
}

const files = createStore(NAME, "files");

const atHand = new Map<string, Blob>();

export async function keepFile(key: string, file: Blob): Promise<void> {
  // A copy, as a phone may take the picked file away again.
  const bytes = await file.arrayBuffer();
  atHand.set(key, new Blob([bytes], { type: file.type }));
  await attemptAsync(() => set(key, { bytes, type: file.type }, files));
}

export async function keptFile(key: string): Promise<Blob | undefined> {
  if (atHand.has(key)) return atHand.get(key);
  const stored = await attemptAsync(() => get<{ bytes: ArrayBuffer; type: string }>(key, files));
  return stored && new Blob([stored.bytes], { type: stored.type });
}

/** Unless a kept sheet still has it. */
export function forgetFile(key: string): void {
  if (keptSheets().some(({ pictures }) => pictures.some((it) => it.key === key))) return;
  atHand.delete(key);
  void attemptAsync(() => del(key, files));
}
