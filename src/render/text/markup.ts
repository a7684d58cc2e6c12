import { isSafeLink, isWebAddress, LINK_MARKUP } from "../../model/links";
import { withDirections } from "./direction";
import { escapeHtml, escapeText } from "./html";

const ARTICLE_END = "</article>";
/** One reused pattern, as `matchAll` would copy it for each line. */
const NEXT_LINK = new RegExp(LINK_MARKUP);

function lineToHtml(line: string, isStrangers: boolean): string {
  if (!line.includes("<")) return escapeText(line);
  let html = "";
  let done = 0;
  for (let match = NEXT_LINK.exec(line); match; match = NEXT_LINK.exec(line)) {
    const { 0: markup, 1: url = "", 2: label, index } = match;
    if (!(isStrangers ? isWebAddress : isSafeLink)(url)) continue;
    html += escapeText(line.slice(done, index));
    const [rel, bare] = isStrangers ? ["nofollow ugc noreferrer", url] : ["noreferrer", markup];
    html += `<a href="${escapeHtml(url)}" rel="${rel}">${escapeText(label ?? bare)}</a>`;
    done = index + markup.length;
  }
  return html + escapeText(line.slice(done));
}

/** Status markup as paragraphs, valid as both HTML and XML. */
export function textToHtml(text: string, writer: "owner" | "stranger" = "owner"): string {
  let html = "";
  let separator = "<p>";
  for (const line of text.split("\n")) {
    if (line.trim() !== "") {
      html += separator + lineToHtml(line, writer === "stranger");
      separator = "<br/>";
    } else if (html !== "") {
      separator = "</p><p>";
    }
  }
  return html && `${html}</p>`;
}

/** Wraps blocks in the XHTML `article` that is the JSON-LD's `content`. */
export function toArticle(blocks: string, language: string): string {
  return `<article xmlns="http://www.w3.org/1999/xhtml" lang="${language}">${blocks}${ARTICLE_END}`;
}

/** Unwraps the `article` of `toArticle`, for pages and feeds. */
export function paragraphsOf(article: string): string {
  return withDirections(article.slice(article.indexOf(">") + 1, -ARTICLE_END.length));
}
