import type { Markup, StatusFields } from "../../model/status";

/** A text, or the address of a file with its description. */
export type Value = string | { value: string; alt: string };
/** By Micropub's names. */
export type Properties = Partial<Record<string, Value[]>>;

/** A status, a draft or a private post, as Micropub's `q=source` gives it. */
export interface OwnPost {
  properties: Properties;
  "status-git": {
    markup: Markup;
    draft?: StatusFields["draft"];
    hasChosenTime?: boolean;
    revision: string;
    /** The address of each picture's smallest version, by its own. */
    previews: Record<string, string>;
    /** Of a private post: the handles of those whom it has reached. */
    to?: string[];
  };
}

export interface ListedOwnPost extends OwnPost {
  /** Stays the same when it is moved or published. */
  iri: string;
  /** Its id among all posts. A draft has none. */
  id?: string;
  isPinned: boolean;
}

export const OWN_POST_FILTERS = ["all", "drafts", "scheduled", "private"] as const;
export type OwnPostFilter = (typeof OWN_POST_FILTERS)[number];
