import { nameOf } from "../../model/tree";
import { escapeHtml } from "../../render/text/html";
import { identifierOf, type SourceFacts } from "../facts";

const NAMESPACES = {
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  nie: "http://www.semanticdesktop.org/ontologies/2007/01/19/nie#",
  nfo: "http://www.semanticdesktop.org/ontologies/2007/03/22/nfo#",
};

/** The RDF that transforms have as `$书社:about`. */
export function aboutDocument(sources: readonly SourceFacts[], times: ReadonlyMap<string, string>): string {
  const declarations = Object.entries(NAMESPACES).map(([prefix, uri]) => ` xmlns:${prefix}="${uri}"`);
  const files = sources.map(({ path, size, type, about = "" }) =>
    [
      `<nfo:FileDataObject rdf:about="${escapeHtml(identifierOf(path))}">`,
      `<nfo:fileName>${escapeHtml(nameOf(path))}</nfo:fileName>`,
      `<nfo:fileSize>${size}</nfo:fileSize>`,
      `<nfo:fileLastModified>${times.get(path) ?? ""}</nfo:fileLastModified>`,
      `<nie:interpretedAs><nie:InformationElement nie:mimeType="${escapeHtml(type)}">${about}</nie:InformationElement></nie:interpretedAs>`,
      "</nfo:FileDataObject>",
    ].join(""),
  );
  return `<rdf:RDF${declarations.join("")}>${files.join("")}</rdf:RDF>`;
}
