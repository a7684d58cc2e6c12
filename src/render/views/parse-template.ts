import Mustache, { type TemplateSpans } from "mustache";
import { messageOf } from "../../model/problem";
import type { Template, TemplateNode } from "./template";

function toNodes(spans: TemplateSpans): Template {
  return spans.flatMap(([type, text, , , children]): TemplateNode[] => {
    if (type === "text") return [text];
    if (type === "name" || type === "&") return [{ value: text }];
    if (type === ">") return [{ partial: text.replace(/\.html$/, "") }];
    if (type !== "#" && type !== "^") return [];
    return [{ section: text, inverted: type === "^", children: toNodes(children as TemplateSpans) }];
  });
}

export function parseTemplate(source: string): Template {
  try {
    return toNodes(Mustache.parse(source));
  } catch (error) {
    const lineAt = (_: string, offset: string): string =>
      `on line ${source.slice(0, Number(offset)).split("\n").length}`;
    throw new Error(messageOf(error).replace(/at (\d+)$/, lineAt), { cause: error });
  }
}
