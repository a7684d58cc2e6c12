// Keeps in touch with the service: whether it can be reached, what is new, and whether this browser is still signed in.
import { computed, effect, signal } from "@preact/signals";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Summary } from "../../../service/wire/app-calls";
import { attemptAsync } from "../attempt";
import { forgetEverything } from "../forget";
import { data, signOutForm } from "../page";
import { go } from "../router";
import { closeVault, putInVault, takeFromVault } from "../vault";
import { NoAnswer } from "./failures";
import { lostSignIn, query } from "./request";

/** In milliseconds. */
const CHECK_IN = { timeout: 8000, every: 60_000, everyWhileOffline: 10_000 };

export const summary = signal<Summary | undefined>(undefined);
export const isOffline = signal(!navigator.onLine);
/** Counts the times that the service has answered a check. */
export const checkIns = signal(0);
/** Counts the times that what is on the screen should be read again. */
export const refreshes = signal(0);

const currentRelease = signal(data.release);
export const isOutdated = computed(
  () => currentRelease.value !== data.release || lostSignIn.value === "replaced",
);

let [lastAsked, timer]: [number, number?] = [0];

/** Returns whether the service answered. */
export async function checkIn(): Promise<boolean> {
  const asked = ++lastAsked;
  const answer = await query("summary", {}, CHECK_IN.timeout).catch((error: unknown) =>
    error instanceof NoAnswer ? error : undefined,
  );
  const isReached = !(answer instanceof NoAnswer);
  if (asked !== lastAsked) return isReached;
  if (isReached && isOffline.peek()) refreshes.value++;
  isOffline.value = !isReached;
  if (answer && isReached) {
    [summary.value, currentRelease.value] = [answer, answer.release];
    checkIns.value++;
    void putInVault("summary", answer);
    void attemptAsync(() => navigator.setAppBadge(answer.unread));
  }
  clearTimeout(timer);
  timer = window.setTimeout(
    () => void (document.hidden || checkIn()),
    isReached ? CHECK_IN.every : CHECK_IN.everyWhileOffline,
  );
  return isReached;
}

export function refresh(): void {
  refreshes.value++;
  void checkIn();
}

/** Its scope is the app's own address, so no page of the site passes through it. */
export const workerRegistration = attemptAsync(async () => {
  if (!("NavigationPreloadManager" in window)) return undefined;
  const isShort = !location.pathname.endsWith(SERVICE_ROUTES.write);
  const script = data.basePath + SERVICE_ROUTES.worker + (isShort ? "?short" : "");
  return navigator.serviceWorker.register(script, { scope: location.pathname });
});

export async function upgrade(): Promise<void> {
  // First, or a slow connection would open the worker's old copy again.
  await attemptAsync(async () => (await workerRegistration)?.update());
  location.reload();
}

async function forget(): Promise<void> {
  await closeVault();
  await workerRegistration;
  await forgetEverything(data.basePath);
}

export async function signOut(): Promise<void> {
  if (!(await checkIn())) throw new NoAnswer(false);
  await forget();
  signOutForm.submit();
}

/** `isIdle` says whether the page may be loaded again just now. */
export function keepInTouch(isIdle: () => boolean): void {
  void takeFromVault<Summary>("summary").then((kept) => (summary.value ??= kept));
  void checkIn();
  window.addEventListener("online", () => void checkIn());
  window.addEventListener("offline", () => void checkIn());
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    refreshes.value++;
    void checkIn().then(() => (isOutdated.peek() && isIdle() ? upgrade() : undefined));
  });
  navigator.serviceWorker?.addEventListener("message", ({ data: message }) => {
    if (message === "inbox") go("inbox");
    if (message === "inbox") refresh();
    else void checkIn();
  });
  effect(() => {
    if (lostSignIn.value === "revoked") void forget().then(() => location.reload());
  });
}
