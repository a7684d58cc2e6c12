import { DECISIONS, type Decision, type ListedResponse } from "../../service/wire/listed-response";
import { decide, Refused, waitingResponses } from "./api";
import { tellActionFailure } from "./failures";
import { startReply } from "./form";
import { afterDoubleTap, copyOf, find, tell, word } from "./page";
import { shortLabel } from "./summary";

const KIND_WORDS = { like: "likedBy", boost: "boostedBy", mention: "mentionedBy" } as const;

function enableButtons(areEnabled: boolean): void {
  for (const button of find("#responses").querySelectorAll("button")) button.disabled = !areEnabled;
}

/** It must not stay on the page after a later decision has worked. */
let lastFailure: string | null | undefined;

async function act(decision: Decision, { id, author }: ListedResponse): Promise<void> {
  if (decision === "block" && !confirm(word("confirmBlock", { name: author.handle }))) return;
  if (decision === "trust" && !confirm(word("confirmTrust", { name: author.handle }))) return;
  enableButtons(false);
  const refresh = (): Promise<ListedResponse[] | undefined> => showResponses().catch(() => undefined);
  try {
    await decide(decision, id);
    if (find("#outcome").textContent === lastFailure) tell("");
    await refresh();
  } catch (error) {
    const isGone = (await refresh())?.every((it) => it.id !== id);
    if (error instanceof Refused && isGone) tell(word("outOfDate"), undefined, true);
    else tellActionFailure(error);
    lastFailure = find("#outcome").textContent;
  }
  enableButtons(true);
}

function labelOf({ isOnlyForOwner, isPublic }: ListedResponse): string {
  return word(isOnlyForOwner ? "notPublishable" : isPublic ? "publicMention" : "notPublic");
}

function entryOf(response: ListedResponse): HTMLElement {
  const { kind, author, url, summary, text, about, canBePublished, isPublic } = response;
  const [entry, isReaction] = [copyOf("#response"), kind === "like" || kind === "boost"];
  find(".about span", entry).hidden = isReaction;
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
    button(decision).addEventListener("click", () => void act(decision, response));
  const label = shortLabel([`${author.name || author.handle}:`, summary || text || url]);
  button("answer").addEventListener("click", () => startReply(url, label));
  for (const action of ["approve", "trust"]) button(action).hidden = !canBePublished;
  // An answer is public, and would give a private message away.
  button("answer").hidden = !isPublic || isReaction;
  return entry;
}

let shownLayout: string | undefined;

export async function showResponses(): Promise<ListedResponse[]> {
  const { waiting, refusedCount } = await waitingResponses();
  const hasRefused = refusedCount > 0;
  find("#refused").textContent = word("responsesRefused", { count: refusedCount });
  const [earlierLayout, layout] = [shownLayout, [hasRefused, ...waiting.map(({ id }) => id)].join()];
  if (layout === earlierLayout) return waiting;
  shownLayout = layout;
  find("#refused").hidden = !hasRefused;
  find("#responses").hidden = waiting.length === 0 && !hasRefused;
  // The service lists reactions and then replies, each oldest first.
  find("#responses div").replaceChildren(...waiting.map(entryOf).reverse());
  if (earlierLayout === undefined) return waiting;
  // Another response may have moved under the finger, and its owner has not read it.
  enableButtons(false);
  await afterDoubleTap();
  enableButtons(true);
  return waiting;
}
