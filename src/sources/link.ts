import type { SourceLink } from "./facts";
import { is, NS, valueOf, type Element } from "./tree";

export function linkOf(element: Element): SourceLink | undefined {
  if (!is(element, NS.shushe, "link") || (valueOf(element, "actuate", NS.xlink) ?? "none") !== "none")
    return undefined;
  const written = valueOf(element, "show", NS.xlink) ?? "none";
  const show = (["embed", "other", "none"] as const).find((it) => it === written);
  return (
    show && {
      href: valueOf(element, "href", NS.xlink)?.trim() ?? "",
      show,
      name: valueOf(element, "name") ?? "",
      line: element.line,
    }
  );
}
