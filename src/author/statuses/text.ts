// Converts between text as the author types it and as it is stored. The URL finder is loaded only when needed.
import { LINK_MARKUP } from "../../model/links";
import type { Markup, StatusFields } from "../../model/status";

type Text = Pick<StatusFields, "text" | "markup">;

export function markupOf({ markup }: Text): Markup {
  return markup ?? "plain";
}

/** Markdown is stored as typed, since its parser links bare addresses itself. */
export async function storedText(typed: string, markup: Markup): Promise<Text> {
  if (markup === "markdown") return { text: typed, markup };
  const text = typed.includes("://") ? (await import("../../model/bare-links")).linkAddresses(typed) : typed;
  return { text, markup: undefined };
}

export function markdownLink(url: string, label: string): string {
  return `[${label.replace(/[\\[\]*_`~]/g, "\\$&")}](<${url}>)`;
}

/** A status's text as the author would type it in `markup`. */
export async function typedText({ text, markup: stored }: Text, markup: Markup): Promise<string> {
  if (stored || !text.includes('>="')) return text;
  const bare = (await import("../../model/bare-links")).unlinkAddresses(text);
  if (markup === "plain") return bare;
  return bare.replace(LINK_MARKUP, (link, url: string, label?: string) =>
    label ? markdownLink(url, label) : link,
  );
}
