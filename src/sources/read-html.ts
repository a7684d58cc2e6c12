// Converts the HTML of templates, which need not be well-formed, to the XML that pages from sources use.
import { parse, parseFragment, type DefaultTreeAdapterTypes as Html } from "parse5";
import { withoutControlCodes } from "../model/decode";
import { html, type XmlNode } from "./tree";

const XML_NAME = /^[a-z_][\w.-]*$/i;

function converted(node: Html.ChildNode): XmlNode[] {
  if ("value" in node) return [withoutControlCodes(node.value)];
  if (!("tagName" in node)) return [];
  const children = ("content" in node ? node.content : node).childNodes.flatMap(converted);
  const attributes = node.attrs
    .filter(({ name, prefix }) => XML_NAME.test(name) && name !== "xmlns" && prefix !== "xmlns")
    .map(({ name, value, namespace = "", prefix = "" }) => ({
      namespace,
      prefix,
      name,
      value: withoutControlCodes(value),
    }));
  return XML_NAME.test(node.tagName)
    ? [{ ...html(node.tagName, children), namespace: node.namespaceURI, attributes }]
    : children;
}

export function readHtml(markup: string, extent: "document" | "fragment"): XmlNode[] {
  const options = { scriptingEnabled: false };
  return (extent === "document" ? parse(markup, options) : parseFragment(markup, options)).childNodes.flatMap(
    converted,
  );
}
