import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Actions } from "../../../service/wire/app-calls";
import { attemptAsync } from "../attempt";
import { useQuery } from "../lists/use-query";
import { word } from "../page";
import { Explained } from "../service/failures";
import { act, query } from "../service/request";
import { workerRegistration } from "../service/session";
import { useAction } from "../ui/action";

async function subscription(): Promise<PushSubscription | undefined> {
  return (
    (await attemptAsync(async () => (await workerRegistration)?.pushManager.getSubscription())) ?? undefined
  );
}

async function turnOn(): Promise<void> {
  // Safari asks only if this comes straight after the tap.
  if ((await Notification.requestPermission()) !== "granted") throw new Explained(word("pushDenied"));
  const { publicKey } = await query("push", {});
  // One that is left from another key of the service's would be refused.
  await (await subscription())?.unsubscribe();
  const made = await attemptAsync(async () =>
    (await workerRegistration)?.pushManager.subscribe({
      userVisibleOnly: true,
      applicationServerKey: publicKey,
    }),
  );
  if (!made) throw new Explained(word("pushFailed"));
  await act("setPush", { subscription: made.toJSON() as Actions["setPush"][0]["subscription"] });
}

async function turnOff(): Promise<void> {
  await act("setPush", {});
  await (await subscription())?.unsubscribe();
}

/** It shows as on only while the browser and the service agree, as either may have dropped the subscription. */
export function PushSwitch(): VNode {
  const [push, own, action] = [useQuery("push", {}), useSignal<string | undefined>(undefined), useAction()];
  const readOwn = async (): Promise<void> => void (own.value = (await subscription())?.endpoint);
  useEffect(() => void readOwn(), []);
  if (!("PushManager" in window && "Notification" in window))
    return <p class="quiet">{word("pushUnsupported")}</p>;
  const isOn = own.value !== undefined && own.value === push.value.value?.endpoint;
  const toggle = (): void =>
    action.run(() => (isOn ? turnOff() : turnOn()).then(() => Promise.all([readOwn(), push.reload()])));
  return (
    <>
      <label class="choice">
        <input type="checkbox" checked={action.isBusy ? !isOn : isOn} onChange={toggle} /> {word("pushLabel")}
      </label>
      {action.failure}
    </>
  );
}
