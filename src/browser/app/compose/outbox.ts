// Posts that wait for a connection. Each keeps its idempotency key, so it arrives once however often it is sent.
import { effect, signal } from "@preact/signals";
import { word } from "../page";
import { explain, NoAnswer, Refused } from "../service/failures";
import { checkIns, refreshes } from "../service/session";
import { toast } from "../ui/toast";
import { putInVault, removeFromVault, takeFromVault } from "../vault";
import { outcome } from "./open-sheet";
import { deliver } from "./sending";
import { propertiesOf, type Sheet } from "./sheet";
import { isChangedElsewhere, queuedSheets, store, throwAway } from "./shelf";

/** The id of the sheet that is on its way. */
export const leaving = signal<string | undefined>(undefined);

const sealName = ({ id }: Sheet): string => `outbox ${id}`;
const contentOf = (sheet: Sheet): string =>
  JSON.stringify([propertiesOf(sheet), sheet.pictures, sheet.editing?.url]);

/** Any script of the site can store a sheet, so one goes without a tap only if the vault vouches for it. */
function seal(sheet: Sheet): Promise<unknown> {
  return putInVault(sealName(sheet), contentOf(sheet));
}

async function isSealed(sheet: Sheet): Promise<boolean> {
  return (await takeFromVault(sealName(sheet))) === contentOf(sheet);
}

/** Returns false if this browser keeps nothing, so that the text must stay in the box. */
export async function enqueue(sheet: Sheet): Promise<boolean> {
  store(sheet);
  await seal(sheet);
  if (isChangedElsewhere(sheet) || !(await isSealed(sheet))) return false;
  store({ ...sheet, queuedAt: sheet.firstQueuedAt ?? Date.now() });
  return true;
}

/** It stays among the unsent texts. */
export function dequeue(sheet: Sheet, failure?: string): Sheet {
  const unsent = { ...sheet, queuedAt: undefined, firstQueuedAt: sheet.queuedAt, failure };
  void removeFromVault(sealName(sheet));
  store(unsent);
  return unsent;
}

class TakenBack extends Error {}

function mayPass(error: unknown): boolean {
  return (
    error instanceof NoAnswer ||
    (error instanceof Refused && (error.status >= 500 || [401, 403, 429].includes(error.status)))
  );
}

/** Returns whether to go on with the next. */
async function sendQueued(sheet: Sheet): Promise<boolean> {
  const wasSealed = await isSealed(sheet);
  if (isChangedElsewhere(sheet)) return true;
  if (!wasSealed) return Boolean(dequeue(sheet));
  try {
    await deliver(sheet, () => {
      if (isChangedElsewhere(sheet)) throw new TakenBack();
      void seal(sheet);
      store(sheet);
    });
    throwAway(sheet);
    void removeFromVault(sealName(sheet));
    if (outcome.peek()?.text === word("queued")) outcome.value = undefined;
    toast({ text: word("outboxSent") });
    refreshes.value++;
  } catch (error) {
    if (isChangedElsewhere(sheet)) return true;
    if (mayPass(error)) return false;
    dequeue(sheet, explain(error));
    toast({ text: word("outboxFailed", { cause: explain(error) }), isFailure: true });
  }
  return true;
}

async function sendAll(): Promise<void> {
  try {
    for (const { id } of queuedSheets()) {
      // Read again, as the owner may have taken it back while the one before it was sent.
      const sheet = queuedSheets().find((it) => it.id === id);
      leaving.value = id;
      if (sheet && !(await sendQueued(sheet))) return;
    }
  } finally {
    leaving.value = undefined;
  }
}

/** In the order in which they were written, whenever the service has answered, and from one tab at a time. */
export function sendOutboxWhenConnected(): void {
  effect(() => {
    if (checkIns.value > 0 && queuedSheets().length > 0)
      void navigator.locks?.request("status-git outbox", sendAll);
  });
}
