// What was typed is kept at each key, in storage that is written at once. Photos are too large for that.
import { data } from "./page";

const NAME = `status-git-writing${data.basePath}`;

/** Storage may be switched off, and writing must work all the same. */
function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export function keep(slot: string, value: object | undefined): void {
  attempt(() =>
    value
      ? localStorage.setItem(`${NAME} ${slot}`, JSON.stringify(value))
      : localStorage.removeItem(`${NAME} ${slot}`),
  );
}

export function kept<T>(slot: string): T | undefined {
  return attempt(
    () => (JSON.parse(localStorage.getItem(`${NAME} ${slot}`) ?? "null") as T | null) ?? undefined,
  );
}

function finished<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(new Error(request.error?.message));
  });
}

async function inStore<T>(step: (store: IDBObjectStore) => IDBRequest<T>): Promise<T | undefined> {
  try {
    const opening = indexedDB.open(NAME);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    const database = await finished(opening);
    return await finished(step(database.transaction("files", "readwrite").objectStore("files"))).finally(() =>
      database.close(),
    );
  } catch {
    return undefined;
  }
}

const atHand = new Map<string, Blob>();

export async function keepFile(key: string, file: Blob): Promise<void> {
  // A copy, as a phone may take the picked file away again.
  const bytes = await file.arrayBuffer();
  atHand.set(key, new Blob([bytes], { type: file.type }));
  await inStore((store) => store.put({ bytes, type: file.type }, key));
}

export async function keptFile(key: string): Promise<Blob | undefined> {
  if (atHand.has(key)) return atHand.get(key);
  const stored = await inStore(
    (store) => store.get(key) as IDBRequest<{ bytes: ArrayBuffer; type: string } | undefined>,
  );
  return stored && new Blob([stored.bytes], { type: stored.type });
}

export function forgetFile(key: string): void {
  atHand.delete(key);
  void inStore((store) => store.delete(key));
}
