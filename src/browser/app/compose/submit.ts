import { isPrivate } from "../../../model/visibility";
import type { WordName } from "../../../model/words";
import type { OwnPost } from "../../../service/wire/own-posts";
import { word } from "../page";
import { recentPosts } from "../posts/own-lists";
import { goBack, route } from "../router";
import { explain, NoAnswer, Refused } from "../service/failures";
import { itemIfThere } from "../service/micropub";
import { checkIn, isOffline } from "../service/session";
import { afterDoubleTap } from "../ui/action";
import { toast } from "../ui/toast";
import { isNoteToSelf } from "./audience";
import { asNewPost } from "./conflict";
import { merged } from "./merge";
import {
  change,
  discard,
  errand,
  isSending,
  outcome,
  picking,
  sheet,
  show,
  type Outcome,
} from "./open-sheet";
import { enqueue } from "./outbox";
import { deliver, type Delivered } from "./sending";
import { changes, hasUnsentWork, newKey, ownFieldsOf, propertiesOf, type Sheet } from "./sheet";
import { newPostSheet, store } from "./shelf";

function wordFor(sent: Sheet, delivered: Delivered): WordName {
  if (isNoteToSelf(sent)) return "notPublishable";
  if (isPrivate(sent.visibility)) return "sentPrivately";
  return delivered.isDraft ? (sent.isDraft ? "savedAsDraft" : "scheduled") : "published";
}

/** The owner goes back to where Reply or Edit was pressed, unless there is more to read here. */
function conclude(sent: Sheet, next: Outcome): void {
  const isHere = route.peek().view === "write";
  const returns = isHere && errand.peek() === sent.id && !next.delivered?.earlier;
  outcome.value = returns ? undefined : { ...next, hasNextText: hasUnsentWork(sheet.peek()) };
  if (returns || !isHere) toast({ text: next.text });
  if (returns) goBack();
}

async function putInOutbox(working: Sheet): Promise<boolean> {
  if (!(await enqueue(working))) return false;
  show(newPostSheet());
  conclude(working, { text: word("queued") });
  void checkIn();
  return true;
}

async function sendOpenSheet(): Promise<void> {
  await picking;
  const working = structuredClone(sheet.peek());
  if (ownFieldsOf(working).content.trim() === "" && working.pictures.length === 0 && !working.editing) {
    outcome.value = { text: word("errorEmpty"), isFailure: true };
    return;
  }
  outcome.value = { text: word("sending") };
  if ((isOffline.peek() || !navigator.onLine) && (await putInOutbox(working))) return;
  try {
    const delivered = await deliver(working, () => (store(working), show(structuredClone(working))));
    discard();
    conclude(working, { text: word(wordFor(working, delivered)), delivered });
  } catch (error) {
    // If the service answers again at once, the owner is still here to decide.
    if (error instanceof NoAnswer && !(await checkIn()) && (await putInOutbox(working))) return;
    if (!(error instanceof Refused && error.details.error === "conflict" && working.editing)) throw error;
    const theirs = error.details.revision ? await itemIfThere(working.editing.url) : undefined;
    outcome.value = { text: word("conflict"), isFailure: true, conflict: { theirs } };
  }
}

function whileSending(step: () => Promise<void>): void {
  if (isSending.peek()) return;
  const before = sheet.peek().key;
  isSending.value = true;
  toast();
  void step()
    .catch((error: unknown) => {
      const text =
        error instanceof NoAnswer && error.mayBeDone
          ? word("noAnswer")
          : word("notSent", { cause: explain(error) });
      outcome.value = { text, isFailure: true };
      if (route.peek().view !== "write") toast({ text, isFailure: true });
    })
    .then(() => {
      const listing = recentPosts.refresh();
      // A second tap must not send the text that has come back into the box.
      const hasNextText = sheet.peek().key !== before && hasUnsentWork(sheet.peek());
      return Promise.all([outcome.peek()?.delivered && listing, hasNextText && afterDoubleTap()]);
    })
    .finally(() => (isSending.value = false));
}

export function submit(): void {
  whileSending(sendOpenSheet);
}

function putOnForm(next: Partial<Sheet>): void {
  change({ ...next, key: newKey(), sent: undefined });
}

/** A private text is not sent a second time unasked, so it only stays in the box. */
export function keepBoth(theirs: OwnPost | undefined): void {
  whileSending(async () => {
    outcome.value = { text: word("sending") };
    putOnForm(await asNewPost(sheet.peek(), theirs));
    if (isPrivate(sheet.peek().visibility)) outcome.value = { text: word("nowNewPost") };
    else await sendOpenSheet();
  });
}

export function replaceWithMine(theirs: OwnPost): void {
  const mine = propertiesOf(sheet.peek());
  putOnForm(merged(sheet.peek(), theirs));
  // What was added to a draft elsewhere goes public only once the owner has had it on the form.
  const hasTheirs = Object.keys(changes(mine, propertiesOf(sheet.peek()))).length > 0;
  if (theirs["status-git"].draft && !sheet.peek().isDraft && hasTheirs)
    outcome.value = { text: word("checkMerged") };
  else submit();
}

export function cancel(): void {
  const present = sheet.peek();
  const hasWork = hasUnsentWork(
    present.editing ? present : { ...present, fields: { ...present.fields, "in-reply-to": "" } },
  );
  if (hasWork && !confirm(word("confirmDiscard"))) return;
  outcome.value = undefined;
  discard();
  if (errand.peek() === present.id) goBack();
  else void recentPosts.refresh();
}
