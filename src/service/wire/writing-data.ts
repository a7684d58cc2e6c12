import type { Markup } from "../../model/status";
import type { Wording } from "../../model/words";

/** What the service hands to the writing page's script. */
export interface WritingData extends Wording {
  /** For a new status. */
  markup: Markup;
  proof: string;
  basePath: string;
}
