import { parseStrictly } from "./xml.js";

export const SHUSHE = "urn:fdc:ladys.computer:20231231:Shu1She4";
const NAMESPACES = `xmlns="http://www.w3.org/1999/xhtml" xmlns:s="${SHUSHE}" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:our="about:status-git"`;

/** An XML source whose root starts on line 2, and its content on line 3. */
export const xml = (content, root = "article", attributes = "") =>
  `<?xml version="1.0"?>\n<${root} ${NAMESPACES} ${attributes}>\n${content}</${root}>\n`;

export const embed = (query) =>
  `<s:link xlink:show="embed" xlink:href="about:${query.replaceAll("&", "&amp;")}"/>`;
export const include = (path) => embed(`shushe?include=${path}`);
export const titled = (title) => `<meta itemprop="${SHUSHE}:title" content="${title}"/>`;

/** `{ path: content }`, below sources/. */
export const sources = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, it]) => [`sources/${path}`, it]));

/** Every element with that name in a published file, which must be well-formed. */
export function elementsOf(site, path, name) {
  const below = (element) => [element, ...element.children.flatMap(below)];
  return below(parseStrictly(site.read(path))).filter((it) => it.name === name);
}

export const textsOf = (...args) => elementsOf(...args).map(({ text }) => text.trim());
