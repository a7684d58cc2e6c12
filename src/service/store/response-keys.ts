// How responses are named and compared. Keys are file names in git and digests are stored, so neither may change.
import type { StrangerResponse } from "../../model/response";
import { hashOf } from "../shared/hash";

/** A response as it arrives, which may be for the owner's eyes alone. */
export interface ReceivedResponse extends StrangerResponse {
  isPublic: boolean;
  /** Whether it was sent to the owner and nobody else. */
  isOnlyForOwner?: boolean;
}

/** Each category has limits of its own, so that a flood of one never crowds out another. */
export type Category = "reaction" | "reply" | "message";

export function categoryOf({ kind, isPublic }: Pick<ReceivedResponse, "kind" | "isPublic">): Category {
  return kind === "like" || kind === "boost" ? "reaction" : isPublic ? "reply" : "message";
}

export function responseKey(...parts: readonly string[]): string {
  return hashOf(JSON.stringify(parts)).slice(0, 32);
}

/** Stands for what an approval or a rejection is given for. */
export function digestOf({ kind, status, text, summary }: StrangerResponse): string {
  return hashOf(JSON.stringify([kind, status, text, summary ?? ""]));
}

/** What the owner types. It changes with the words, so that nobody approves what they have not read. */
export function shortIdOf(key: string, { text, summary = "", author }: StrangerResponse): string {
  return hashOf(JSON.stringify([key, text, summary, author.name])).slice(0, 8);
}
