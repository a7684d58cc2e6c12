// Converts the result of the transforms into output files.
import { createTar } from "nanotar";
import { byteLength } from "../model/count";
import { quoted } from "../model/problem";
import { routeOfFile } from "../model/routes";
import type { XmlKind } from "../model/source-paths";
import { nameOf } from "../model/tree";
import type { PageRenderer } from "../render/views/page-renderer";
import { applyAttributes, withAttributesApplied, withoutRootAttributes } from "./attributes";
import { containedPath, routeOfSource } from "./destinations";
import { SourceError } from "./source-error";
import { finalizeResult } from "./finalize";
import { withAddressesFixedAt, isFromMarkdown } from "./page-addresses";
import { routeOfShortPath } from "./short-paths";
import { inLayout, withSiteStyle } from "./site-layout";
import { titleOf } from "./title";
import {
  is,
  isElement,
  mapElements,
  NS,
  textOf,
  valueOf,
  type Attribute,
  type Element,
  type XmlNode,
} from "./tree";
import { addPageDefaults, needsWrapping, NO_ADDITIONS, wrapPage, type PageAdditions } from "./wrap";
import { writeXml } from "./write-xml";

export interface ResultFile {
  path: string;
  content: Uint8Array;
  kind?: XmlKind;
}

export interface OutputOptions {
  renderer: PageRenderer;
  /** Whether the page goes into the site's layout. */
  isInLayout: boolean;
  /** Where the page is also published, if anywhere. */
  shortPath?: string;
  /** The owner's transforms, if any run. */
  stages?: {
    surroundings: (result: readonly XmlNode[]) => PageAdditions;
    finalize: (page: readonly XmlNode[], result: readonly XmlNode[]) => readonly XmlNode[];
  };
}

const MAX_TAR_NAME_LENGTH = 100;
const MAX_MEMBERS = 10_000;

function kindOf({ namespace, name }: Element): XmlKind {
  if (namespace === NS.html) return "xhtml";
  if (namespace === NS.svg) return "svg";
  if (namespace === "http://www.w3.org/2005/Atom") return "atom";
  return name === "rss" ? "rss" : "xml";
}

function fromBase64(text: string, line: number | undefined): Buffer {
  const base64 = text.replace(/[ \t\n\r\f]/g, "");
  if (/[^A-Za-z\d+/]/.test(base64.replace(/={1,2}$/, "")) || base64.length % 4 === 1)
    throw new SourceError("the text of base64-binary is not Base64. Encode the file again.", line);
  return Buffer.from(base64, "base64");
}

function archiveFiles(archive: Element, path: string, finishing: OutputOptions): ResultFile[] {
  const members = new Map<string, ResultFile>();
  for (const member of archive.children.filter(isElement)) {
    const name = valueOf(member, "archived-as", NS.shushe);
    if (name === undefined) continue;
    const memberPath = `${path}/${containedPath(name, "the archive member", member.line)}`;
    for (const file of resultFiles([member], memberPath, {
      ...finishing,
      isInLayout: false,
      shortPath: undefined,
    })) {
      if (members.has(file.path) || members.size === MAX_MEMBERS)
        throw new SourceError(
          `the archive member ${quoted(name)} has another's name, or is one too many. Rename or remove it.`,
          member.line,
        );
      members.set(file.path, file);
    }
  }
  if (valueOf(archive, "expanded", NS.shushe) !== undefined) return [...members.values()];
  const entries = [...members.values()].map((file) => ({
    name: file.path.slice(path.length + 1),
    data: file.content,
  }));
  const long = entries.find(({ name }) => byteLength(name) > MAX_TAR_NAME_LENGTH);
  if (long)
    throw new SourceError(
      `the archive member ${quoted(long.name)} has a name of over ${MAX_TAR_NAME_LENGTH} bytes. Shorten it.`,
    );
  const tar = createTar(entries, { attrs: { mtime: 0, mode: "644", uid: 0, gid: 0 } });
  // The library leaves out the two empty blocks at the end when the members happen to fill its buffer.
  return [{ path, content: Buffer.concat([tar, Buffer.alloc(1024)]) }];
}

function pageOf(
  result: readonly XmlNode[],
  rootAttributes: Attribute[],
  path: string,
  finishing: OutputOptions,
): readonly XmlNode[] {
  const { renderer, isInLayout, shortPath, stages } = finishing;
  const withRootAttributes = (nodes: readonly XmlNode[]): XmlNode[] =>
    mapElements(withoutRootAttributes(withAttributesApplied(nodes), rootAttributes), (root) =>
      applyAttributes(root, rootAttributes),
    );
  if (!isInLayout && !needsWrapping(result)) return withRootAttributes(result);
  // A processing instruction, such as for a stylesheet, works only before the root element.
  const prolog = result.slice(0, result.findIndex(isElement)).filter((node) => typeof node === "object");
  const content = result.filter((node) => !prolog.includes(node as Element));
  const [page] = withRootAttributes([wrapPage(content, stages?.surroundings(result) ?? NO_ADDITIONS)]) as [
    Element,
  ];
  const { site } = renderer.views;
  const title = titleOf([page]) ?? nameOf(path);
  if (isInLayout) {
    const route = shortPath ? routeOfShortPath(site.layout, shortPath) : routeOfSource(site.layout, path);
    return [...prolog, ...inLayout(renderer, page, route, title)];
  }
  const whole = addPageDefaults(page, title, site.language);
  // Transforms are how an owner gives pages a look of their own.
  return [
    ...prolog,
    isFromMarkdown(result.find(isElement)) && !stages ? withSiteStyle(renderer, whole) : whole,
  ];
}

export function resultFiles(nodes: readonly XmlNode[], path: string, finishing: OutputOptions): ResultFile[] {
  const rootAttributes: Attribute[] = [];
  const result = withoutRootAttributes(nodes, rootAttributes);
  const first = result.find(isElement);
  const line = first?.line;
  if (is(first, NS.shushe, "archive"))
    return archiveFiles(applyAttributes(first, rootAttributes), path, finishing);
  const [isText, isBinary] = ["raw-text", "base64-binary"].map((name) => is(first, NS.shushe, name));
  const page = isText || isBinary ? result : pageOf(result, rootAttributes, path, finishing);
  const final = finalizeResult(finishing.stages?.finalize(page, result) ?? page);
  if (isText || isBinary) {
    const text = textOf(final.filter(isElement));
    return [{ path, content: isText ? Buffer.from(text) : fromBase64(text, line) }];
  }
  const [root, another] = final.filter(isElement);
  if (!root || another || final.some((node) => typeof node === "string" && node.trim() !== ""))
    throw new SourceError(
      "its result is not one element, so it is no XML document. Put it inside one, or inside raw-text.",
    );
  const doctype = is(root, NS.html, "html") ? "<!DOCTYPE html>\n" : "";
  const { site, addresses } = finishing.renderer.views;
  // A static host serves the same bytes from a second directory.
  const placed =
    finishing.shortPath && site.layout === "static"
      ? withAddressesFixedAt(final, addresses.file(routeOfFile(path)))
      : final;
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n${doctype}${writeXml(placed, { isFinal: true }).trim()}\n`;
  return [{ path, content: Buffer.from(xml), kind: kindOf(root) }];
}
