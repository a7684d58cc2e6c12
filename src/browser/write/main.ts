import { Refused } from "./api";
import { showConflict } from "./conflict";
import { discard, listenToForm, picking, save, sheet, show } from "./form";
import { afterDoubleTap, find, form, tell, tellFailure, word } from "./page";
import { showRecent } from "./recent";
import { showResponses } from "./responses";
import { deliver, type Delivered } from "./sending";
import { hasUnsentWork } from "./sheet";

function setBusy(isBusy: boolean): void {
  for (const selector of ["#fields", "#send", "#cancel"]) find(selector).toggleAttribute("disabled", isBusy);
  for (const selector of ["#recent", "#unsent", "#responses"]) find(selector).inert = isBusy;
  for (const button of find("#outcome").querySelectorAll("button")) button.disabled = isBusy;
}

function linkTo(url: string): HTMLElement {
  return Object.assign(document.createElement("a"), { href: url, textContent: url, dir: "ltr" });
}

function tellDelivered({ url, isDraft, earlierUrl }: Delivered): void {
  if (isDraft) tell(word(sheet.isDraft ? "savedAsDraft" : "scheduled"));
  else tell(word("published"), linkTo(url));
  if (earlierUrl)
    find("#outcome").append(document.createElement("br"), `${word("earlierArrived")} `, linkTo(earlierUrl));
}

async function submit(): Promise<void> {
  await picking;
  if (sheet.fields.content.trim() === "" && sheet.pictures.length === 0 && !sheet.editing) return;
  tell(word("sending"));
  try {
    tellDelivered(await deliver(sheet, save));
    discard();
  } catch (error) {
    // A post that had arrived after all may have become an edit.
    show(sheet);
    if (!(error instanceof Refused && error.details.error === "conflict" && sheet.editing)) throw error;
    await showConflict(sheet, sheet.editing, !error.details.revision);
  }
  // The outcome stands, whatever becomes of the list. A second tap must not send the text that has come back.
  await Promise.all([showRecent().catch(() => undefined), hasUnsentWork(sheet) && afterDoubleTap()]);
}

function refresh(): Promise<unknown> {
  return Promise.all([showRecent(), showResponses()]);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (find<HTMLButtonElement>("#send").disabled) return;
  setBusy(true);
  void submit()
    .catch(tellFailure)
    .finally(() => setBusy(false));
});
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) refresh().catch(() => undefined);
});
listenToForm();
show(sheet);
refresh().catch((error: Error) => tell(error.message, undefined, true));
