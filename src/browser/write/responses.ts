import { DECISIONS, type Decision, type ListedResponse } from "../../model/listed-response";
import { decide, waitingResponses } from "./api";
import { startReply } from "./form";
import { afterDoubleTap, copyOf, find, tell, word } from "./page";

const KIND_WORDS = { like: "likedBy", boost: "boostedBy", mention: "mentionedBy" } as const;
/** The newest. Older ones come up as these are decided. */
const MOST_SHOWN = 50;

function enableButtons(areEnabled: boolean): void {
  for (const button of find("#responses").querySelectorAll("button")) button.disabled = !areEnabled;
}

async function act(decision: Decision, { id, author }: ListedResponse): Promise<void> {
  if (decision === "block" && !confirm(word("confirmBlock", { name: author.handle }))) return;
  enableButtons(false);
  await decide(decision, id).finally(() => showResponses().finally(() => enableButtons(true)));
}

function labelOf({ isOnlyForOwner, isPublic }: ListedResponse): string {
  return word(isOnlyForOwner ? "notPublishable" : isPublic ? "publicMention" : "notPublic");
}

function entryOf(response: ListedResponse): HTMLElement {
  const { kind, author, url, summary, text, about, canBePublished, isPublic } = response;
  const entry = copyOf("#response");
  find(".kind", entry).textContent = kind === "reply" ? "" : word(KIND_WORDS[kind]);
  find<HTMLAnchorElement>(".author", entry).href = url;
  find(".author bdi", entry).textContent = author.name || author.handle;
  find(".handle", entry).textContent = author.name && author.handle;
  find(".words", entry).textContent = [summary && `[${summary}]`, text].filter(Boolean).join("\n");
  if (about) Object.assign(find(".about a", entry), { href: about.url, textContent: about.label });
  else find(".about", entry).remove();
  Object.assign(find(".failure", entry), { textContent: labelOf(response), hidden: canBePublished });

  const button = (action: string): HTMLElement => find(`[data-action=${action}]`, entry);
  for (const decision of DECISIONS)
    button(decision).addEventListener(
      "click",
      () => void act(decision, response).catch((error: Error) => tell(error.message, undefined, true)),
    );
  button("answer").addEventListener("click", () => startReply(url));
  for (const action of ["approve", "trust"]) button(action).hidden = !canBePublished;
  // An answer is public, and would give a private message away.
  button("answer").hidden = !isPublic || kind === "like" || kind === "boost";
  return entry;
}

let shownIds: string | undefined;

export async function showResponses(): Promise<void> {
  const waiting = await waitingResponses();
  const [earlierIds, ids] = [shownIds, waiting.map(({ id }) => id).join()];
  if (ids === earlierIds) return;
  shownIds = ids;
  find("#responses").hidden = waiting.length === 0;
  find("#responses div").replaceChildren(...waiting.slice(-MOST_SHOWN).reverse().map(entryOf));
  if (earlierIds === undefined) return;
  // Another response may have moved under the finger, and its owner has not read it.
  enableButtons(false);
  await afterDoubleTap();
  enableButtons(true);
}
