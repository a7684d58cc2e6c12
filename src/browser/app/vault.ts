// What the app keeps for when there is no connection. Every script of the site can open this database, so each entry is
// encrypted with a key that is made from the proof, which only the app has.
import { del, get, set } from "idb-keyval";
import { attemptAsync } from "./attempt";
import { vaultStore } from "./forget";
import { data, proof } from "./page";

interface Sealed {
  iv: Uint8Array<ArrayBuffer>;
  bytes: ArrayBuffer;
}

const store = vaultStore(data.basePath);
const encode = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);
/** A page that is not served over https has no `crypto.subtle`, and then keeps nothing. */
const secret = attemptAsync(async () =>
  crypto.subtle.importKey(
    "raw",
    await crypto.subtle.digest("SHA-256", encode(`vault ${proof}`)),
    "AES-GCM",
    false,
    ["encrypt", "decrypt"],
  ),
);

let writes: Promise<unknown> = Promise.resolve();
let isClosed = false;

/** Writes happen in the order in which they were asked for. */
function write(step: () => Promise<void>): Promise<unknown> {
  return isClosed ? writes : (writes = writes.then(() => attemptAsync(step)));
}

export function putInVault(name: string, value: unknown): Promise<unknown> {
  const [iv, plain] = [crypto.getRandomValues(new Uint8Array(12)), encode(JSON.stringify(value))];
  return write(async () => {
    const key = await secret;
    if (!key) return;
    const bytes = await crypto.subtle.encrypt(
      { name: "AES-GCM", iv, additionalData: encode(name) },
      key,
      plain,
    );
    await set(name, { iv, bytes } satisfies Sealed, store);
  });
}

/** Nothing if it was stored under another sign-in, or has been tampered with. */
export function takeFromVault<T>(name: string): Promise<T | undefined> {
  return attemptAsync(async () => {
    await writes;
    const [key, sealed] = [await secret, await get<Sealed>(name, store)];
    if (!key || !sealed) return undefined;
    const plain = await crypto.subtle.decrypt(
      { name: "AES-GCM", iv: sealed.iv, additionalData: encode(name) },
      key,
      sealed.bytes,
    );
    return JSON.parse(new TextDecoder().decode(plain)) as T;
  });
}

export function removeFromVault(name: string): Promise<unknown> {
  return write(() => del(name, store));
}

/** So that no answer that is still under way is stored after the vault has been emptied. */
export function closeVault(): Promise<unknown> {
  isClosed = true;
  return writes;
}
