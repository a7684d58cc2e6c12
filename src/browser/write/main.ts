import { Refused, valueOf, type Item } from "./api";
import { showConflict } from "./conflict";
import { tellFailure } from "./failures";
import { discard, listenToForm, picking, save, sheet, show } from "./form";
import { afterDoubleTap, find, form, tell, tellAlso, word } from "./page";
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

function tellEarlier({ properties, "status-git": { draft } }: Item): void {
  const start = `${word("earlierArrived")} `;
  if (draft) tellAlso(start, word(draft === "kept" ? "nowDraft" : "nowScheduled"));
  else tellAlso(start, word("nowPublic"), " ", linkTo(valueOf(properties.url?.[0])));
}

function tellDelivered({ url, isDraft, earlier }: Delivered): void {
  if (isDraft) tell(word(sheet.isDraft ? "savedAsDraft" : "scheduled"));
  else tell(word("published"), linkTo(url));
  if (earlier) tellEarlier(earlier);
}

async function submit(): Promise<void> {
  await picking;
  if (sheet.fields.content.trim() === "" && sheet.pictures.length === 0 && !sheet.editing) return;
  tell(word("sending"));
  try {
    tellDelivered(await deliver(sheet, save));
    discard();
    if (hasUnsentWork(sheet)) tellAlso(word("stillUnsent"));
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

function refreshIfPossible(): void {
  refresh().catch(() => undefined);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (find<HTMLButtonElement>("#send").disabled) return;
  setBusy(true);
  void submit()
    .catch((error: unknown) => {
      tellFailure(error);
      refreshIfPossible();
    })
    .finally(() => setBusy(false));
});
find("#cancel").addEventListener("click", () => {
  if (hasUnsentWork(sheet) && !confirm(word("confirmDiscard"))) return;
  tell("");
  discard();
  refreshIfPossible();
});
window.addEventListener("online", refreshIfPossible);
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) refreshIfPossible();
});
listenToForm();
show(sheet);
refresh().catch((error: Error) => tell(error.message, undefined, true));
