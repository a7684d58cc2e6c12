import {
  is,
  isSameName,
  mapElements,
  NS,
  rewrite,
  withAttributes,
  type Attribute,
  type Element,
  type XmlNode,
} from "./tree";

/** Values of one name are joined by a space. A language is never joined: the first stands. */
export function applied(element: Element, attributes: readonly Attribute[]): Element {
  const isWeb = element.namespace === NS.html || element.namespace === NS.svg;
  const isLanguage = ({ namespace, name }: Attribute): boolean =>
    name === "lang" && (namespace === NS.xml || (namespace === "" && isWeb));
  return attributes.reduce((result, added) => {
    if (added.namespace === NS.xml && !isLanguage(added)) return result;
    const present = result.attributes.find((it) =>
      isLanguage(added) ? isLanguage(it) : isSameName(it, added),
    );
    if (isLanguage(added) && present && (isSameName(present, added) || present.value !== added.value))
      return result;
    const value = isLanguage(added) ? added.value : [present?.value, added.value].filter(Boolean).join(" ");
    return withAttributes(result, [{ ...added, value }]);
  }, element);
}

export function withAttributesApplied(nodes: readonly XmlNode[]): XmlNode[] {
  return rewrite(nodes, (element) =>
    is(element, NS.shushe, "apply-attributes")
      ? mapElements(withAttributesApplied(element.children), (child) => applied(child, element.attributes))
      : undefined,
  );
}

/** Takes out each `apply-attributes-to-root`, and adds what it asks for to `found`. An archive's members have roots of their own. */
export function withoutRootAttributes(nodes: readonly XmlNode[], found: Attribute[]): XmlNode[] {
  return rewrite(nodes, (element) => {
    const name = element.namespace === NS.shushe && element.name;
    if (name === "archive") return [element];
    if (name !== "apply-attributes-to-root") return undefined;
    found.push(...element.attributes);
    return withoutRootAttributes(element.children, found);
  });
}
