import { oneLine } from "../../model/decode";
import { excerpt } from "../../render/text/excerpt";
import { NoAnswer, recentItems, Refused, send, valueOf, type Item } from "./api";
import { tellActionFailure } from "./failures";
import { discard, sheet, startEdit, startReply } from "./form";
import { copyOf, data, find, tell, word } from "./page";
import { hasUnsentWork } from "./sheet";
import { shortLabel, wordsIn } from "./summary";

const EXCERPT_LENGTH = 240;

function undoButton(url: string): HTMLElement {
  const undo = Object.assign(document.createElement("button"), { textContent: word("undo") });
  undo.addEventListener("click", () => {
    tell(word("sending"));
    send({ action: "undelete", url })
      .then(
        () => tell(""),
        (error: unknown) => tellActionFailure(error, undo),
      )
      .then(showRecent)
      .catch(() => undefined);
  });
  return undo;
}

async function remove(url: string, revision: string): Promise<void> {
  if (!confirm(word("confirmDelete"))) return;
  try {
    await send({ action: "delete", url }, { revision });
  } catch (error) {
    const items = await showRecent().catch(() => undefined);
    const isOutOfDate =
      error instanceof Refused &&
      (error.details.error === "conflict" || items?.every((it) => it["status-git"].revision !== revision));
    if (isOutOfDate) return tell(word("outOfDate"), undefined, true);
    return tellActionFailure(error, error instanceof NoAnswer ? undoButton(url) : undefined);
  }
  if (sheet.editing?.url === url && !hasUnsentWork(sheet)) discard();
  tell(word("deleted"), undoButton(url));
  await showRecent().catch(() => undefined);
}

function entryOf(item: Item): HTMLElement {
  const {
    properties,
    "status-git": { draft, revision },
  } = item;
  const [entry, first] = [copyOf("#entry"), (name: string): string => valueOf(properties[name]?.[0])];
  find(".words", entry).textContent = wordsIn(properties)
    .map((it) => excerpt(oneLine(it), EXCERPT_LENGTH))
    .join("\n");

  const link = find<HTMLAnchorElement>("a", entry);
  link.textContent = new Date(first("published")).toLocaleString(data.wordsLanguage, {
    dateStyle: "medium",
    timeStyle: "short",
  });
  if (!draft) link.href = first("url");
  const marks = [first("category"), draft && word(draft === "kept" ? "draft" : "scheduledDraft")];
  find("span", entry).textContent = marks
    .filter(Boolean)
    .map((mark) => ` · ${mark}`)
    .join("");

  const on = (action: string, listener: () => void): void =>
    find(`[data-action=${action}]`, entry).addEventListener("click", listener);
  on("edit", () => startEdit(item));
  on("reply", () => startReply(first("url"), shortLabel(wordsIn(properties))));
  on("delete", () => void remove(first("url"), revision));
  find("[data-action=reply]", entry).hidden = draft !== undefined;
  return entry;
}

let [lastAsked, lastShown] = [0, 0];

export async function showRecent(): Promise<Item[]> {
  const asked = ++lastAsked;
  const items = await recentItems();
  // A slow answer must not replace a newer one.
  if (asked > lastShown) find("#recent").replaceChildren(...items.map(entryOf));
  lastShown = Math.max(lastShown, asked);
  return items;
}
