import { say, type WordName, type WordValues } from "../../model/words";
import type { WritingData } from "../../service/wire/writing-data";

export function find<T extends Element = HTMLElement>(selector: string, within: ParentNode = document): T {
  const found = within.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export const form = find<HTMLFormElement>("#compose");
export const data = JSON.parse(form.dataset.writing ?? "") as WritingData;

export function word(name: WordName, values?: WordValues): string {
  return say(data, name, values);
}

export function copyOf(template: string): HTMLElement {
  return find<HTMLTemplateElement>(template).content.firstElementChild?.cloneNode(true) as HTMLElement;
}

/** Says how the last step went, with a link or a button after it. */
export function tell(text: string, extra?: HTMLElement, hasFailed = false): void {
  const outcome = find("#outcome");
  outcome.classList.toggle("failure", hasFailed);
  outcome.replaceChildren(text, ...(extra ? [" ", extra] : []));
  outcome.scrollIntoView({ block: "nearest" });
}

/** Adds a line to what `tell` has said. */
export function tellAlso(...parts: (string | HTMLElement)[]): void {
  const line = document.createElement("p");
  line.append(...parts);
  find("#outcome").append(" ", line);
  line.scrollIntoView({ block: "nearest" });
}

/** Ends when the second tap of a double tap, even a slow one, can no longer come. */
export function afterDoubleTap(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 800));
}
