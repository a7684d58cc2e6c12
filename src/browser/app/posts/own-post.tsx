import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { oneLine } from "../../../model/decode";
import { isPrivate } from "../../../model/visibility";
import { excerpt } from "../../../render/text/excerpt";
import type { ListedOwnPost } from "../../../service/wire/own-posts";
import { discard, sheet, startEdit } from "../compose/open-sheet";
import { mediaIn, valueOf } from "../compose/properties";
import { replyToOwn } from "../compose/replying";
import { hasUnsentWork, visibilityOf } from "../compose/sheet";
import { wordsIn } from "../compose/summary";
import type { PagedList } from "../lists/paged-list";
import { isolated, word } from "../page";
import { VisibilityMark } from "../reading/visibility";
import { hrefOf, route } from "../router";
import { explain, NoAnswer, Refused } from "../service/failures";
import { itemIfThere, send } from "../service/micropub";
import { act } from "../service/request";
import { useAction } from "../ui/action";
import { Time } from "../ui/time";
import { toast } from "../ui/toast";

const EXCERPT_LENGTH = 240;
const THUMBNAILS = 4;

interface Props {
  of: ListedOwnPost;
  list: PagedList<ListedOwnPost>;
}

const urlOf = ({ properties }: ListedOwnPost): string => valueOf(properties.url?.[0]);

/** A private post is erased, so its deletion cannot be undone. */
async function remove({ of: item, list }: Props): Promise<void> {
  const [url, { revision }, isErased] = [urlOf(item), item["status-git"], isPrivate(visibilityOf(item))];
  if (!confirm(word(isErased ? "confirmDeletePrivate" : "confirmDelete"))) return;
  const undo = isErased ? undefined : () => send({ action: "undelete", url }).then(() => list.refresh());
  try {
    await send({ action: "delete", url }, { revision });
  } catch (error) {
    await list.refresh();
    const isUnchanged = list.items.some((it) => it["status-git"].revision === revision);
    if (isUnchanged) throw error;
    if (error instanceof Refused) return toast({ text: word("outOfDate"), isFailure: true });
    return toast({
      text: explain(error),
      isFailure: true,
      undo: error instanceof NoAnswer ? undo : undefined,
    });
  }
  if (sheet.peek().editing?.url === url && !hasUnsentWork(sheet.peek())) discard();
  list.update((items) => items.filter(({ iri }) => iri !== item.iri));
  toast({ text: word("deleted"), undo });
}

async function togglePin({ of: { iri, isPinned }, list }: Props): Promise<void> {
  await act("pin", { iri, isPinned: !isPinned });
  list.update((items) => items.map((it) => (it.iri === iri ? { ...it, isPinned: !isPinned } : it)));
}

async function move({ of: item, list }: Props, topic: string): Promise<void> {
  const category = topic ? [topic, ...(item.properties.category ?? []).slice(1)] : [];
  const change = { action: "update", url: urlOf(item), replace: { category } };
  try {
    const moved = await itemIfThere(await send(change, { revision: item["status-git"].revision }));
    list.update((items) => items.map((it) => (it.iri === item.iri ? { ...it, ...moved } : it)));
  } catch (error) {
    void list.refresh();
    throw error;
  }
  toast({ text: topic ? word("movedTo", { name: isolated(topic) }) : word("movedOut") });
}

function MoveForm({ topic, onMove }: { topic: string; onMove: (topic: string) => void }): VNode {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current?.select(), []);
  return (
    <form
      class="inline"
      onSubmit={(event) => (event.preventDefault(), onMove(field.current?.value.trim() ?? ""))}
    >
      <input
        ref={field}
        list="topics"
        defaultValue={topic}
        dir="auto"
        autocapitalize="none"
        autocomplete="off"
        aria-label={word("moveLabel")}
        placeholder={word("moveLabel")}
      />
      <button>{word("save")}</button>
    </form>
  );
}

export function OwnPostEntry(props: Props): VNode {
  const { of: item } = props;
  const { id, iri, isPinned, properties } = item;
  const [{ draft, previews }, visibility] = [item["status-git"], visibilityOf(item)];
  const [topic, time] = [
    valueOf(properties.category?.[0]),
    <Time of={valueOf(properties.published?.[0])} isWhole />,
  ];
  const [action, isMoving] = [useAction(), useSignal(false)];
  const photos = mediaIn(properties).filter(({ kind }) => kind === "photo");
  const onMove = (next: string): void =>
    action.run(async () => {
      if (next !== topic) await move(props, next);
      isMoving.value = false;
    });
  return (
    // Below the composer, the box is what must stay in place.
    <article
      class={isPrivate(visibility) ? "card own private" : "card own"}
      data-key={route.value.view === "write" ? undefined : iri}
    >
      <p class="byline marks">
        {id ? <a href={hrefOf("thread", id)}>{time}</a> : time}
        {topic && <bdi class="mark">{topic}</bdi>}
        {draft && <span class="mark strong">{word(draft === "kept" ? "draft" : "scheduledDraft")}</span>}
        {isPinned && <span class="mark strong">{word("pinned")}</span>}
        <VisibilityMark of={visibility} />
      </p>
      <p class="words" dir="auto">
        {wordsIn(properties)
          .map((it) => excerpt(oneLine(it), EXCERPT_LENGTH))
          .join("\n")}
      </p>
      {photos.length > 0 && (
        <div class="thumbnails">
          {photos.slice(0, THUMBNAILS).map(({ url }, index) => (
            <img key={index} src={previews[url] ?? url} alt="" loading="lazy" />
          ))}
        </div>
      )}
      <div class="row small" aria-busy={action.isBusy}>
        <button onClick={() => startEdit(item)}>{word("edit")}</button>
        {!draft && <button onClick={() => replyToOwn(item)}>{word("reply")}</button>}
        {!isPrivate(visibility) && (
          <button aria-expanded={isMoving.value} onClick={() => (isMoving.value = !isMoving.value)}>
            {word("move")}
          </button>
        )}
        {!draft && (visibility === "public" || isPinned) && (
          <button onClick={() => action.run(() => togglePin(props))}>
            {word(isPinned ? "unpin" : "pin")}
          </button>
        )}
        <button onClick={() => action.run(() => remove(props))}>{word("delete")}</button>
      </div>
      {isMoving.value && <MoveForm topic={topic} onMove={onMove} />}
      {action.failure}
    </article>
  );
}
