import type { Workspace } from "../author/git/workspace";
import type { AttachmentEdit } from "../author/statuses/edit-attachments";
import { MAX_SHOWN_ATTACHMENTS, TOO_MANY_ATTACHMENTS } from "../model/account";
import { counted } from "../model/count";
import { cleanText, oneLine } from "../model/decode";
import { quoted, UserError } from "../model/problem";
import type { UnsavedAttachment } from "../model/write-status";
import { printError } from "../terminal/print";

export interface AttachmentOptions {
  attach?: string[];
  alt?: string[];
  detach?: string[];
  attachment?: string[];
}

/** A status, or a private post. */
interface WithAttachments {
  attachments: readonly { mediaType?: string; description?: string }[];
}

export async function readAttachments({
  attach = [],
  alt = [],
}: AttachmentOptions): Promise<UnsavedAttachment<Buffer>[]> {
  // With fewer descriptions than files, one could end up on the wrong picture.
  if (alt.length > 0 && alt.length !== attach.length) {
    throw new UserError(
      'give one --alt for each --attach, in the same order. Use --alt "" to leave one out.',
    );
  }
  if (attach.length === 0) return [];
  const { prepareAttachments } = await import("../media/prepare");
  const prepared = await prepareAttachments(attach, (message) => printError(`warning: ${message}`));
  return prepared.map((attachment, index) => ({
    ...attachment,
    description: cleanText(alt[index] ?? "") || undefined,
  }));
}

export function remindOfDescriptions({ attach, alt }: AttachmentOptions): void {
  if (attach && !alt) printError("note: --alt describes an attachment for people who cannot see or hear it.");
}

function refuse(cause: string, { attachments }: WithAttachments): never {
  const lines = attachments.map(
    ({ mediaType = "", description }, place) =>
      `\n  ${place + 1}  ${mediaType}  ${description ? quoted(oneLine(description)) : "(no description)"}`,
  );
  throw new UserError(
    `${cause} The status has ${counted(attachments.length, "attachment", "attachments")}${lines.length > 0 ? ":" : "."}${lines.join("")}`,
  );
}

function placesOf(numbers: readonly string[], status: WithAttachments): number[] {
  return numbers.flatMap((number) => {
    if (number === "all") return [...status.attachments.keys()];
    const place = /^\d+$/.test(number) ? Number(number) - 1 : -1;
    return status.attachments[place]
      ? place
      : refuse(`there is no attachment ${quoted(number)}. Give its number, or all.`, status);
  });
}

/** Each `--alt` goes to an `--attachment`, else to an `--attach`, else to the attachments that stay, in order. */
export async function attachmentEdit(
  options: AttachmentOptions,
  status: WithAttachments,
): Promise<AttachmentEdit> {
  const { alt = [], attach, attachment } = options;
  const detach = placesOf(options.detach ?? [], status);
  if (attach && !attachment) return { detach, attach: await readAttachments(options) };
  const staying = [...status.attachments.keys()].filter((place) => !detach.includes(place));
  const places = attachment ? placesOf(attachment, status) : alt.length > 0 ? staying : [];
  if (places.length !== alt.length)
    refuse(
      "give one --alt for each attachment, in order, or choose with --attachment NUMBER --alt TEXT.",
      status,
    );
  const descriptions = new Map(places.map((place, index) => [place, cleanText(alt[index] ?? "")]));
  return { detach, descriptions, attach: await readAttachments({ attach }) };
}

/** Only a site with a handle is read on Mastodon. */
export async function warnOfManyAttachments(
  workspace: Workspace,
  { attachments }: WithAttachments,
): Promise<void> {
  if (attachments.length > MAX_SHOWN_ATTACHMENTS && (await workspace.siteFields()).handle)
    printError(`warning: ${TOO_MANY_ATTACHMENTS}`);
}
