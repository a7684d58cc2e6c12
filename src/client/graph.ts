import type { JsonLdDocument, Options } from "jsonld";
import { messageOf, UserError } from "../model/problem";
import { TERMS } from "../model/vocabulary";
import type { Found } from "./discover";
import type { Fetcher } from "./fetcher";

/** A node of expanded JSON-LD, where every key is a whole IRI. */
export type Node = Record<string, unknown>;
export type Term = keyof typeof TERMS;

function isObject(value: unknown): value is Node {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function iriOf(term: Term): string {
  const definition = TERMS[term];
  return typeof definition === "string" ? definition : definition["@id"];
}

/**
 * Repairs the JSON-LD of early releases, which wrote `"@type": "id"` in contexts, and an undefined `author` for
 * `creator`.
 */
function repairLegacyJsonLd(json: unknown): unknown {
  return JSON.parse(JSON.stringify(json), (key, value: unknown) => {
    if (key !== "@context") return value;
    for (const context of [value].flat().filter(isObject)) {
      for (const definition of Object.values(context).filter(isObject)) {
        if (definition["@type"] === "id") definition["@type"] = "@id";
      }
      context.author = TERMS.creator;
    }
    return value;
  });
}

/** One expanded JSON-LD document, so that properties are read by IRI and not by their compacted names. */
export class Graph {
  private readonly described = new Map<string, Node>();

  private constructor(readonly nodes: Node[]) {
    for (const node of nodes) if (typeof node["@id"] === "string") this.described.set(node["@id"], node);
  }

  static async expand(fetcher: Fetcher, { url, json }: Found): Promise<Graph> {
    let refusal: string | undefined;
    const documentLoader = async (contextUrl: string): Promise<object> => {
      // Remote contexts are loaded only from the document's own origin.
      if (new URL(contextUrl).origin !== new URL(url).origin) {
        throw new UserError((refusal = `its context is on another host, ${contextUrl}`));
      }
      const { body } = await fetcher.request("GET", contextUrl);
      return { documentUrl: contextUrl, document: repairLegacyJsonLd(JSON.parse(body.toString())) };
    };
    try {
      if (typeof json !== "object" || json === null) throw new Error("it is no JSON object");
      const { default: jsonld } = await import("jsonld");
      const options = {
        base: url,
        documentLoader,
        expandContext: { author: TERMS.creator },
      } as Options.Expand;
      return new Graph(await jsonld.expand(repairLegacyJsonLd(json) as JsonLdDocument, options));
    } catch (error) {
      throw new UserError(`${url} cannot be read as JSON-LD: ${refusal ?? messageOf(error)}`);
    }
  }

  /** Returns the values of a property, in order. A reference is resolved if its node is in this document. */
  all(node: Node | undefined, term: Term): Node[] {
    const values = (node?.[iriOf(term)] ?? []) as Node[];
    return values
      .flatMap((value) => (value["@list"] ?? [value]) as Node[])
      .map((value) => (Object.keys(value).length === 1 && this.described.get(idOf(value) ?? "")) || value);
  }

  /** The first value of a property, whether it is a literal or an IRI. */
  text(node: Node | undefined, term: Term): string | undefined {
    const [first] = this.all(node, term);
    const value = first?.["@value"] ?? idOf(first);
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }

  /** Returns the document's main node. In flattened JSON-LD, other nodes are at the top level too. */
  subject(): Node | undefined {
    const having = (term: Term): Node | undefined => this.nodes.find((node) => iriOf(term) in node);
    const typed = (type: Term): Node | undefined => this.nodes.find((node) => hasType(node, type));
    return (
      typed("Microblog") ??
      having("items") ??
      having("current") ??
      typed("Forum") ??
      typed("Thread") ??
      typed("MicroblogPost")
    );
  }
}

export function idOf(node: Node | undefined): string | undefined {
  const id = node?.["@id"];
  return typeof id === "string" && !id.startsWith("_:") ? id : undefined;
}

export function hasType(node: Node, type: Term): boolean {
  return [node["@type"]].flat().includes(iriOf(type));
}

export async function toNQuads(nodes: readonly Node[]): Promise<string> {
  const { default: jsonld } = await import("jsonld");
  const options = { format: "application/n-quads", skipExpansion: true } as const;
  return (await jsonld.toRDF(nodes as JsonLdDocument, options)) as unknown as string;
}
