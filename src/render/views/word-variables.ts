import { interpolate, say, type Wording, type WordName, type WordValues } from "../../model/words";
import { escapeHtml, Html } from "../text/html";

const LINK = /\[([^[\]]+)\]\((\w+)\)/g;

/** Renders a translated string as HTML. `[label](NAME)` becomes a link to the page NAME, and all else is escaped. */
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
  return new Html(interpolate(linked, Object.fromEntries(isolated)));
}

/** Returns every translated string, for templates. Those that contain a link or the site's title are HTML. */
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
