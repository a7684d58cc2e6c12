import { SaxesParser } from "saxes";
import { withoutForbiddenCharacters } from "../model/decode";
import { Entities } from "./entities";
import { SourceError } from "./source-error";
import type { Element, XmlNode } from "./tree";

const XMLNS = "http://www.w3.org/2000/xmlns/";
export const MAX_DEPTH = 250;
const MAX_ATTRIBUTES = 200;

const FIXES: [cause: RegExp, fix: string][] = [
  [/undefined entity|entity name/, "Write & as &amp;, and other characters as themselves."],
  [/unbound namespace/, "Declare it on the root element, with xmlns:PREFIX."],
  [/close tag|unclosed tag/, "Close each element in order, and write an empty one like <br/>."],
  [/declaration/, 'Put <?xml version="1.0"?> at the very start.'],
  [/root/, "Put everything inside one element."],
];

export interface XmlDocument {
  nodes: XmlNode[];
  doctype: string;
}

/** Locates a bare `&`. The parser reads everything up to the next semicolon as an entity, so its own error misleads. */
function lineOfBareAmpersand(text: string): number | undefined {
  const pattern =
    /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|&(?![^\s&;<>"']{1,100};)/g;
  for (const { 0: found, index } of text.matchAll(pattern))
    if (found === "&") return text.slice(0, index).split("\n").length;
  return undefined;
}

/** Parses XML strictly, with namespaces. It never loads anything external. */
export function readXml(text: string): XmlDocument {
  const parser = new SaxesParser({ xmlns: true, forceXMLVersion: true, defaultXMLVersion: "1.0" });
  const document: XmlDocument = { nodes: [], doctype: "" };
  const open: (Element & { children: XmlNode[] })[] = [];
  const add = (node: XmlNode): void => void (open.at(-1)?.children ?? document.nodes).push(node);
  let line = 0;

  parser.on("error", ({ message }) => {
    const bare = lineOfBareAmpersand(text);
    if (bare && bare <= parser.line)
      throw new SourceError("not well-formed XML (a bare &). Write it as &amp;.", bare);
    const cause = message.replace(/^\d+:\d+: |\.$/g, "");
    const fix = FIXES.find(([pattern]) => pattern.test(cause))?.[1] ?? "Mend it there.";
    throw new SourceError(`not well-formed XML (${cause.slice(0, 200)}). ${fix}`, parser.line);
  });
  parser.on("doctype", (doctype) => {
    document.doctype = doctype;
    const entities = new Entities(doctype);
    for (const name of entities.names())
      Object.defineProperty(parser.ENTITIES, name, {
        get: () => withoutForbiddenCharacters(entities.textOf(name, parser.line)),
      });
  });
  parser.on("opentagstart", () => (line = parser.line));
  parser.on("opentag", ({ uri, prefix, local, attributes, ns }) => {
    if (open.length >= MAX_DEPTH)
      throw new SourceError(`elements are nested more than ${MAX_DEPTH} deep. Flatten them.`, line);
    if (Object.keys(attributes).length > MAX_ATTRIBUTES)
      throw new SourceError(`an element has over ${MAX_ATTRIBUTES} attributes. Give it fewer.`, line);
    const outer = open.at(-1)?.scope ?? {};
    const element = {
      ...{ namespace: uri, prefix, name: local, line, children: [] },
      attributes: Object.values(attributes)
        .filter((it) => it.uri !== XMLNS)
        .map((it) => ({ namespace: it.uri, prefix: it.prefix, name: it.local, value: it.value })),
      scope: Object.keys(ns).length > 0 ? { ...outer, ...ns } : outer,
    };
    add(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", (words) => open.length > 0 && add(words));
  parser.on("cdata", add);
  parser.on("comment", (comment) => add({ markup: `<!--${comment}-->` }));
  parser.on("processinginstruction", ({ target, body }) => add({ markup: `<?${target} ${body}?>` }));
  parser.write(text).close();
  return document;
}
