import { Html } from "../text/html";
import type { PageRenderer } from "./page-renderer";
import { createRenderer, type Render } from "./template";
import type { EntryVariables } from "./variables";
import type { View } from "./views";

/** The templates of the pages that list statuses. */
export const LIST_TEMPLATES = ["collection", "stream-page"];

/** Enough for about 15,000 short statuses. Lists are drawn in one order, so evicting the oldest would lose every hit. */
const MAX_KEPT_BYTES = 16 << 20;

export interface ListedStatus {
  /** A status must look the same in each list of a build. */
  route: string;
  variables: () => EntryVariables;
}

interface Sample {
  variables: EntryVariables;
  markup: string;
}

/** Draws lists of statuses. A status is in its month or topic, in the stream and under its tags, but is drawn only once. */
export class ListRenderer {
  private readonly render: Render;
  /** By route. As bytes, they need no encoding for each page, and cost the garbage collector little. */
  private readonly kept = new Map<string, Uint8Array>();
  private keptBytes = 0;
  /** Stands in for the statuses of every page. It has no content, since a status can be very long. */
  private sample: Sample | undefined;

  constructor(
    private readonly pages: PageRenderer,
    /** An owner's templates may use the statuses in any way, so with those each page is drawn whole. */
    private readonly isBuiltIn: boolean,
    private readonly encode: (text: string) => Uint8Array,
  ) {
    this.render = createRenderer(pages.templateSet.templates, pages.views.shared);
  }

  renderPage(
    statuses: readonly ListedStatus[],
    viewOf: (entries: EntryVariables[]) => View,
  ): string | (string | Uint8Array)[] {
    if (this.isBuiltIn && statuses[0]) {
      const { variables, markup } = (this.sample ??= this.sampleFrom(statuses[0]));
      // The page with only the sample shows where its statuses go, unless an owner's layout repeats its content.
      const [head = "", ...tail] = this.pages.renderPage(viewOf([variables])).split(markup);
      if (tail.length === 1) return [head, ...statuses.map((it) => this.entryOf(it)), ...tail];
    }
    return this.pages.renderPage(viewOf(statuses.map(({ variables }) => variables())));
  }

  private sampleFrom(status: ListedStatus): Sample {
    const variables = { ...status.variables(), content: new Html("") };
    return { variables, markup: this.render("entry", variables).markup };
  }

  private entryOf({ route, variables }: ListedStatus): string | Uint8Array {
    const kept = this.kept.get(route);
    if (kept) return kept;
    const { markup } = this.render("entry", variables());
    if (this.keptBytes >= MAX_KEPT_BYTES) return markup;
    const bytes = this.encode(markup);
    this.kept.set(route, bytes);
    this.keptBytes += bytes.length;
    return bytes;
  }
}
