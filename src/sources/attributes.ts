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

/**
 * Adds attributes to an element. Values of the same name are joined by a space, except a language, where the first
 * wins.
 */
export function applyAttributes(element: Element, attributes: readonly Attribute[]): Element {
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
      ? mapElements(withAttributesApplied(element.children), (child) =>
          applyAttributes(child, element.attributes),
        )
      : undefined,
  );
}

/**
 * Removes each `apply-attributes-to-root`, and adds its attributes to `found`. An archive's members have their own
 * roots.
 */
export function withoutRootAttributes(nodes: readonly XmlNode[], found: Attribute[]): XmlNode[] {
  return rewrite(nodes, (element) => {
    const name = element.namespace === NS.shushe && element.name;
    if (name === "archive") return [element];
    if (name !== "apply-attributes-to-root") return undefined;
    found.push(...element.attributes);
    return withoutRootAttributes(element.children, found);
  });
}
