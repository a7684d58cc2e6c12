import { clear, createStore, type UseStore } from "idb-keyval";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { attemptAsync } from "./attempt";

export function vaultStore(basePath: string): UseStore {
  return createStore(`status-git-app${basePath}`, "vault");
}

async function removeWorkers(basePath: string): Promise<void> {
  for (const registration of await navigator.serviceWorker.getRegistrations()) {
    const script = (registration.active ?? registration.waiting ?? registration.installing)?.scriptURL ?? "";
    if (!script.startsWith(location.origin + basePath + SERVICE_ROUTES.worker)) continue;
    for (const shown of (await attemptAsync(() => registration.getNotifications())) ?? []) shown.close();
    await registration.unregister();
  }
}

/** Removes all that the browser has kept of other people's words. The owner's own unsent texts stay. */
export async function forgetEverything(basePath: string): Promise<void> {
  await Promise.all([
    attemptAsync(() => clear(vaultStore(basePath))),
    attemptAsync(() => removeWorkers(basePath)),
    attemptAsync(() => navigator.clearAppBadge()),
  ]);
}
