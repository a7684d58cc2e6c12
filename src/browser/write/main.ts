import { discard, listenToForm, picking, save, sheet, show } from "./form";
import { find, form, tell, tellFailure, word } from "./page";
import { showRecent } from "./recent";
import { showResponses } from "./responses";
import { deliver } from "./sending";

function setBusy(isBusy: boolean): void {
  for (const selector of ["#fields", "#send", "#cancel"]) find(selector).toggleAttribute("disabled", isBusy);
  find("#recent").inert = isBusy;
}

async function submit(): Promise<void> {
  await picking;
  if (sheet.fields.content.trim() === "" && sheet.pictures.length === 0 && !sheet.editing) return;
  tell(word("sending"));
  const { url, isDraft } = await deliver(sheet, save);
  const link = Object.assign(document.createElement("a"), { href: url, textContent: url, dir: "ltr" });
  if (isDraft) tell(word(sheet.isDraft ? "savedAsDraft" : "scheduled"));
  else tell(word("published"), link);
  discard();
  // The post is made, whatever becomes of the list.
  await showRecent().catch(() => undefined);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (find<HTMLButtonElement>("#send").disabled) return;
  setBusy(true);
  void submit()
    .catch(tellFailure)
    .finally(() => setBusy(false));
});
listenToForm();
show(sheet);
Promise.all([showRecent(), showResponses()]).catch((error: Error) => tell(error.message, undefined, true));
