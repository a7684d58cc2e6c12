import { oneLine } from "../../model/decode";
import { excerpt } from "../../render/text/excerpt";
import { recentItems, send, valueOf, type Item } from "./api";
import { discard, sheet, startEdit, startReply } from "./form";
import { copyOf, data, find, tell, tellFailure, word } from "./page";
import { hasUnsentWork } from "./sheet";

const EXCERPT_LENGTH = 240;

async function remove(url: string, revision: string): Promise<void> {
  if (!confirm(word("confirmDelete"))) return;
  await send({ action: "delete", url }, { revision }).catch(async (error: unknown) => {
    await showRecent();
    throw error;
  });
  if (sheet.editing?.url === url && !hasUnsentWork(sheet)) discard();
  const undo = Object.assign(document.createElement("button"), { textContent: word("undo") });
  undo.addEventListener("click", () => {
    tell(word("sending"));
    send({ action: "undelete", url })
      .then(() => tell(""))
      .then(showRecent)
      .catch(tellFailure);
  });
  tell(word("deleted"), undo);
  await showRecent();
}

function entryOf(item: Item): HTMLElement {
  const {
    properties,
    "status-git": { draft, revision },
  } = item;
  const [entry, first] = [copyOf("#entry"), (name: string): string => valueOf(properties[name]?.[0])];
  const photos = (properties.photo ?? []).map(
    (photo) => `[${typeof photo === "object" ? photo.alt : word("undescribedImage")}]`,
  );
  find(".words", entry).textContent = [first("name"), first("summary"), first("content"), ...photos]
    .filter(Boolean)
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
  on("reply", () => startReply(first("url")));
  on("delete", () => void remove(first("url"), revision).catch(tellFailure));
  find("[data-action=reply]", entry).hidden = draft !== undefined;
  return entry;
}

export async function showRecent(): Promise<void> {
  find("#recent").replaceChildren(...(await recentItems()).map(entryOf));
}
