// The last changes to a result, after the owner's transforms.
import { withoutControlCodes } from "../model/decode";
import { MAX_EXPANDED_BYTES } from "./expand";
import { SourceError } from "./source-error";
import { linkOf } from "./link";
import { html, is, NS, rewrite, textOf, valueOf, withAttributes, type Element, type XmlNode } from "./tree";
import { writeXml } from "./write-xml";

/**
 * The build's own attributes that a published page keeps. Times and checksums are dropped, as they would change it
 * needlessly.
 */
const KEPT = new Set(["identifier", "parsed-by", "media-type"]);

function withoutDirections(nodes: readonly XmlNode[], kept: ReadonlySet<string>): XmlNode[] {
  return rewrite(nodes, (element) => {
    if (linkOf(element)) return [];
    const attributes = element.attributes.filter(
      ({ namespace, name }) => namespace !== NS.ours && (namespace !== NS.shushe || kept.has(name)),
    );
    return [{ ...element, attributes, children: withoutDirections(element.children, kept) }];
  });
}

function assetOf(object: Element): Element | undefined {
  const [, type = "", base64 = ""] = /^data:([^;,]+);base64,(.*)$/s.exec(valueOf(object, "data") ?? "") ?? [];
  const attributes = object.attributes.filter(
    ({ namespace, name }) => namespace !== "" || (name !== "data" && name !== "type"),
  );
  const src = valueOf(object, "data") ?? "";
  const text = (): string => withoutControlCodes(new TextDecoder().decode(Buffer.from(base64, "base64")));
  const kind = type.slice(0, type.indexOf("/"));
  let asset: Element | undefined;
  if (kind === "image") asset = html("img", [], { src, alt: textOf(object.children).trim() });
  else if (kind === "audio" || kind === "video")
    asset = html(kind, object.children, { src, controls: "controls" });
  // Drop the first line of a stylesheet or script where it is valid only at the start of a separate file.
  else if (type === "text/css") asset = html("style", [text().replace(/^@charset "[^"]*";/, "")]);
  else if (type === "text/javascript") asset = html("script", [text().replace(/^#!.*/, "")]);
  return asset && withAttributes(asset, attributes);
}

function serializeElement(element: Element): string {
  const prefixes = (valueOf(element, "with-namespaces") ?? "")
    .split(/\s+/)
    .filter(Boolean)
    .map((it) => (it === "#default" ? "" : it));
  const outer = Object.fromEntries(
    Object.entries(element.scope).filter(([prefix]) => !prefixes.includes(prefix)),
  );
  const xml = writeXml(withoutDirections(withAssetsAndSerializations(element.children), new Set()), {
    outer,
    allowsRawOutput: true,
  });
  // Nested serialisations are escaped once per level, so their size can explode.
  if (xml.length > MAX_EXPANDED_BYTES / 8)
    throw new SourceError("serialize-xml gives over 4 MiB. Put less in it.", element.line);
  return xml;
}

function withAssetsAndSerializations(nodes: readonly XmlNode[]): XmlNode[] {
  return rewrite(nodes, (element) => {
    if (is(element, NS.shushe, "serialize-xml")) return [serializeElement(element)];
    const asset = is(element, NS.html, "object") ? assetOf(element) : undefined;
    return asset && [asset];
  });
}

function withStylesInHead(page: Element): Element {
  const styles: Element[] = [];
  const children = page.children.map((body) =>
    is(body, NS.html, "body")
      ? {
          ...body,
          children: rewrite(body.children, (it) =>
            is(it, NS.html, "style") && styles.push(it) ? [] : undefined,
          ),
        }
      : body,
  );
  const hasHead = children.some((node) => is(node, NS.html, "head"));
  const withStyles = (head: XmlNode): XmlNode =>
    is(head, NS.html, "head") ? { ...head, children: [...head.children, ...styles] } : head;
  return hasHead ? { ...page, children: children.map(withStyles) } : page;
}

export function finalizeResult(nodes: readonly XmlNode[]): XmlNode[] {
  return withoutDirections(withAssetsAndSerializations(nodes), KEPT).map((node) =>
    is(node, NS.html, "html") ? withStylesInHead(node) : node,
  );
}

export function assetObject(type: string, bytes: Buffer): Element {
  return html("object", [], { type, data: `data:${type};base64,${bytes.toString("base64")}` });
}
