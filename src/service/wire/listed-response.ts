import type { StrangerResponse } from "../../model/response";

/** A response as the owner is shown it, in the terminal or in the app. */
export interface ListedResponse extends Pick<
  StrangerResponse,
  "kind" | "url" | "author" | "published" | "summary"
> {
  /** It changes with the words, so that nobody approves what they have not read. */
  id: string;
  /** Each link shows where it leads. */
  text: string;
  isPublic: boolean;
  /** Whether it was sent to the owner and nobody else. */
  isOnlyForOwner: boolean;
  canBePublished: boolean;
  /** The status that it is about. */
  about?: { url: string; label: string };
}

export const DECISIONS = ["approve", "reject", "trust", "block"] as const;
export type Decision = (typeof DECISIONS)[number];
