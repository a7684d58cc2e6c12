import { fill, say, type Wording, type WordName, type WordValues } from "../../model/words";
import { escapeHtml, Html } from "../text/html";

const LINK = /\[([^[\]]+)\]\((\w+)\)/g;

/** A word in which `[label](NAME)` is a link to the page of that name. It and the values are otherwise text. */
export function wordAsHtml(
  wording: Wording,
  name: WordName,
  links: Readonly<Record<string, string>>,
  values: WordValues,
): Html {
  const linked = escapeHtml(say(wording, name)).replace(LINK, (written, label: string, page: string) =>
    Object.hasOwn(links, page) ? `<a href="${escapeHtml(links[page] ?? "")}">${label}</a>` : written,
  );
  const isolated = Object.entries(values).map(
    ([key, value]) => [key, `<bdi>${escapeHtml(String(value))}</bdi>`] as const,
  );
  return new Html(fill(linked, Object.fromEntries(isolated)));
}

/** Every word, for the templates. Those with a link or the site's title in them are HTML. */
export function wordVariables(
  wording: Wording,
  links: Readonly<Record<string, string>>,
  title: string,
): Record<WordName, string | Html> {
  const variables = {} as Record<WordName, string | Html>;
  for (const name of Object.keys(wording.words) as WordName[]) {
    const text = say(wording, name);
    variables[name] = /\]\(|\{title\}/.test(text) ? wordAsHtml(wording, name, links, { title }) : text;
  }
  return variables;
}
