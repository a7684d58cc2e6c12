import { createHash } from "node:crypto";
import { draftDirectory } from "../../model/drafts";
import type { StatusFields } from "../../model/status";
import { datedDirectory, textFile, topicDirectory } from "../../model/write-status";

/** Where a new status goes by convention. */
export function usualDirectory({ topic, text, instant, id, draft }: StatusFields): string {
  if (draft) return draftDirectory(id);
  if (topic === undefined) return datedDirectory(instant);
  return topicDirectory(topic, createHash("md5").update(textFile(text)).digest("hex"));
}

/** `directory`, or the first of `directory-2`, `directory-3` and so on that is free. */
export async function freeDirectory(
  directory: string,
  isTaken: (path: string) => Promise<boolean>,
): Promise<string> {
  let candidate = directory;
  for (let number = 2; await isTaken(candidate); number++) candidate = `${directory}-${number}`;
  return candidate;
}
