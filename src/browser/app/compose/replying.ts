// What a reply takes over from the post that it answers.
import { signal } from "@preact/signals";
import { isWebAddress } from "../../../model/links";
import { isPrivate, VISIBILITIES, type Visibility } from "../../../model/visibility";
import type { AppPost } from "../../../service/wire/app-calls";
import type { OwnPost } from "../../../service/wire/own-posts";
import type { ListedAccount } from "../../../service/wire/posts";
import { query } from "../service/request";
import { summary } from "../service/session";
import { plainTextIn } from "../ui/rich-text";
import { putInVault, takeFromVault } from "../vault";
import { change, isSending, sheet, startWriting } from "./open-sheet";
import { valueOf } from "./properties";
import {
  emptySheet,
  hasUnsentWork,
  ownFieldsOf,
  TEXT_FIELDS,
  visibilityOf,
  type ReplyTarget,
  type Sheet,
} from "./sheet";
import { store } from "./shelf";
import { shortLabel, wordsIn } from "./summary";

interface Answered {
  /** As the form names it. */
  address: string;
  post: AppPost;
}

export const answered = signal<Answered | undefined>(undefined);

function remember(address: string, post: AppPost): void {
  answered.value = { address, post };
  void putInVault("answered", answered.peek());
}

function narrowest(...visibilities: (Visibility | undefined)[]): Visibility | undefined {
  return VISIBILITIES.findLast((it) => visibilities.includes(it));
}

export function isForLater({ isDraft, fields }: Sheet): boolean {
  return isDraft || fields.published !== "";
}

/** A private post is sent at once, so it has no time and is no draft. */
export function withVisibility(changed: Sheet, visibility: Visibility | undefined): Sheet {
  if (!isPrivate(visibility)) return { ...changed, visibility };
  return { ...changed, visibility, isDraft: false, fields: { ...changed.fields, published: "" } };
}

/** Only empty fields are filled, and the audience never grows. */
function asReply(base: Sheet, target: ReplyTarget): Sheet {
  const fields = { ...ownFieldsOf(base), "in-reply-to": target.url };
  const hasWords = fields.content.trim() !== "" || base.pictures.length > 0;
  for (const name of TEXT_FIELDS) fields[name] ||= target.takenOver?.[name] ?? "";
  const visibility = narrowest(
    target.visibility,
    hasWords || !base.replyTarget ? base.visibility : undefined,
  );
  return withVisibility({ ...base, fields, replyTarget: target }, visibility);
}

/** A new post in the box becomes the reply, unless it answers something else or may be published already. */
function startReply(target: ReplyTarget): void {
  const present = sheet.peek();
  const hasWords = hasUnsentWork({ ...present, fields: { ...present.fields, "in-reply-to": "" } });
  const answersAnother = hasWords && !["", target.url].includes(present.fields["in-reply-to"]);
  const wouldLoseTime = isPrivate(target.visibility) && isForLater(present);
  const next = asReply(
    present.editing || present.sent || answersAnother || wouldLoseTime || isSending.peek()
      ? emptySheet()
      : present,
    target,
  );
  store(next);
  startWriting(next);
}

function targetOf(post: AppPost, url: string): ReplyTarget {
  const { author, visibility, mentions = [] } = post;
  // The service adds its author. The others in the conversation would be left out.
  const known = [author.handle, summary.peek()?.me.handle];
  const others = new Set(
    mentions.flatMap(({ handle }) => (known.includes(handle) || !handle.startsWith("@") ? [] : `${handle} `)),
  );
  return {
    ...{ url, visibility },
    to: author.id === "0" ? mentions.map(({ handle }) => handle) : [author.handle],
    label: isPrivate(visibility)
      ? author.handle
      : shortLabel([
          `${author.name || author.handle}:`,
          post.summary || post.title || plainTextIn(post.html),
        ]),
    takenOver: { summary: post.summary, category: post.topic, content: [...others].join("") },
  };
}

export function replyTo(post: AppPost): void {
  // Several posts can claim one page, and a private answer must reach the right author.
  const url = isPrivate(post.visibility) && isWebAddress(post.iri) ? post.iri : post.url;
  remember(url, post);
  startReply(targetOf(post, url));
}

export function replyToOwn(item: OwnPost): void {
  const first = (name: string): string => valueOf(item.properties[name]?.[0]);
  const takenOver = { summary: first("summary"), category: first("category") };
  startReply({
    url: first("url"),
    label: shortLabel(wordsIn(item.properties)),
    visibility: visibilityOf(item),
    to: item["status-git"].to,
    takenOver,
  });
}

/** A private post stays private, whatever it no longer answers. */
export function stopReplying(): void {
  const present = sheet.peek();
  const visibility = isPrivate(present.visibility) || present.editing ? present.visibility : undefined;
  change({ fields: { ...ownFieldsOf(present), "in-reply-to": "" }, replyTarget: undefined, visibility });
}

export function startPostTo({ handle }: ListedAccount, visibility?: Visibility): void {
  const next = { ...emptySheet(), visibility };
  next.fields.content = `${handle} `;
  next.replyTarget = { url: "", label: "", takenOver: { content: next.fields.content } };
  store(next);
  startWriting(next);
}

/** Finds the post that the form names. One whose address was typed is then answered as if Reply had been pressed. */
export async function findAnswered(address: string): Promise<void> {
  if (!isWebAddress(address)) return;
  const known = [answered.peek(), await takeFromVault<Answered>("answered")].find(
    (it) => it?.address === address,
  );
  const post = known?.post ?? (await query("post", { reference: address }).catch(() => undefined));
  const present = sheet.peek();
  if (!post || present.fields["in-reply-to"].trim() !== address) return;
  remember(address, post);
  if (!present.editing && !isSending.peek() && present.replyTarget?.url !== address)
    change(asReply(present, targetOf(post, address)));
}
