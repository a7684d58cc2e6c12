// The service worker. It opens the app when the service cannot be reached, and shows pushes. It touches no other request.
import { interpolate } from "../../model/words";
import type { WorkerData } from "../../service/wire/app-data";
import type { PushMessage } from "../../service/wire/push";
import { attemptAsync } from "./attempt";
import type { FetchEvent, WorkerScope } from "./worker-types";

declare const WORKER_DATA: WorkerData;
const worker = self as unknown as WorkerScope;
const { page, headings } = WORKER_DATA;
const { registration, clients } = worker;

/** In milliseconds. On a weak connection the app opens from here, rather than keep the owner waiting. */
const PATIENCE = 3000;

function isAppPage(url: string): boolean {
  return url.replace(/[?#].*/s, "") === registration.scope;
}

/** Only the browser's own request counts as a visit to the service. One that a worker repeats does not. */
async function openApp({ preloadResponse }: FetchEvent, kept: NonNullable<typeof page>): Promise<Response> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE));
  const answer = await attemptAsync(() => Promise.race([preloadResponse, late]));
  return answer && answer.status < 500 ? answer : new Response(kept.html, { headers: kept.headers });
}

async function notify({ kind, id, from, text, unread }: PushMessage): Promise<void> {
  for (const client of await clients.matchAll()) client.postMessage("news");
  await registration.showNotification(interpolate(headings[kind], { name: from }), {
    body: text,
    tag: id,
    dir: "auto",
  });
  await attemptAsync(() => navigator.setAppBadge(unread));
}

async function showInbox(): Promise<void> {
  const open = (await clients.matchAll()).find(({ url }) => isAppPage(url));
  if (!open) return void (await clients.openWindow(`${registration.scope}#/inbox`));
  open.postMessage("inbox");
  await open.focus();
}

worker.addEventListener("install", (event) => event.waitUntil(worker.skipWaiting()));
worker.addEventListener("activate", (event) =>
  event.waitUntil(
    page ? registration.navigationPreload.enable().then(() => clients.claim()) : registration.unregister(),
  ),
);
worker.addEventListener("fetch", (event) => {
  const { destination, method, url } = event.request;
  if (page && destination === "document" && method === "GET" && isAppPage(url))
    event.respondWith(openApp(event, page));
});
worker.addEventListener("push", (event) => event.waitUntil(notify(event.data.json() as PushMessage)));
worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(showInbox());
});
