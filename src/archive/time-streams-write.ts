import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type * as z from "zod/mini";
import { copyBlobs, type BlobCopy } from "../git/copy-blobs";
import type { Repository } from "../git/repository";
import { counted } from "../model/count";
import { FORMAT_VERSION, type Status } from "../model/status";
import { utcDateTime } from "../model/time";
import { textFile } from "../model/write-status";
import type { Progress } from "../model/progress";
import {
  ATTRIBUTES,
  DESCRIPTION_FILE,
  OWN_ATTRIBUTES,
  titleAttribute,
  type Description,
} from "./time-streams";

/** `YYYY/MM/DD/HHmmssZ`. */
function secondOf({ instant }: Status): string {
  return utcDateTime(Math.floor(instant)).replace(/[-T]/g, "/").replaceAll(":", "");
}

/** Numbers the posts of the same second, which keeps them in order, and distinct on case-insensitive file systems. */
function postNames(statuses: readonly Status[]): string[] {
  const [totals, used] = [new Map<string, number>(), new Map<string, number>()];
  for (const second of statuses.map(secondOf)) totals.set(second, (totals.get(second) ?? 0) + 1);
  return statuses.map((status) => {
    const second = secondOf(status);
    const [total = 1, number] = [totals.get(second), (used.get(second) ?? 0) + 1];
    used.set(second, number);
    const order = total > 1 ? `${String(number).padStart(String(total).length, "0")}-` : "";
    return `${second}-${order}${status.id.replace(/[^\w-]+/g, "_").slice(0, 40)}.${status.markup ? "md" : "txt"}`;
  });
}

/** Writes `statuses`, which run oldest first, as a day archive. */
export async function writeTimeStreams(
  repository: Repository,
  statuses: readonly Status[],
  directory: string,
  progress: Progress,
): Promise<void> {
  const copies: BlobCopy[] = [];
  const names = postNames(statuses);
  statuses.forEach((status, index) => {
    const { id, identifier, created, topic, author, summary, replyTo, text, title, attachments } = status;
    const post = join(directory, names[index] ?? "");
    mkdirSync(dirname(post), { recursive: true });
    writeFileSync(post, textFile(text));
    if (title) writeFileSync(post + OWN_ATTRIBUTES, titleAttribute(title));
    const suffixes = attachments.map(({ object, extension, description }, number) => {
      // A relation's name is one word: with a dot in it, the format's own reader takes the file for a post.
      const suffix = `$enclosure${number > 0 ? number + 1 : ""}.${extension}`;
      copies.push({ object, destination: post + suffix });
      if (description) writeFileSync(post + suffix + ATTRIBUTES, titleAttribute(description));
      return suffix;
    });
    const description: z.infer<typeof Description> = {
      format: FORMAT_VERSION,
      id,
      identifier,
      created,
      topic,
      author,
      summary,
      replyTo,
      markup: status.markup,
      language: status.language,
      visibility: status.visibility,
      edited: status.edited,
      movedFrom: status.movedFrom,
      attachments: suffixes,
    };
    writeFileSync(post + DESCRIPTION_FILE, `${JSON.stringify(description, null, 2)}\n`);
    progress(() => `wrote ${counted(index + 1)}…`);
  });
  await copyBlobs(repository, copies);
}
