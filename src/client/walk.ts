import { parseUrl } from "../model/parse-url";
import { UserError } from "../model/problem";
import { discover } from "./discover";
import type { Fetcher } from "./fetcher";
import { Graph, hasType, idOf, type Node, type Term } from "./graph";

export interface Document {
  url: string;
  graph: Graph;
  subject: Node;
  /** The address that led to it, and where that redirected. */
  pages: string[];
}

export interface Item {
  graph: Graph;
  node: Node;
}

export function itemsOf({ graph, subject }: Document): Item[] {
  return (hasType(subject, "MicroblogPost") ? [subject] : graph.all(subject, "items")).map((node) => ({
    graph,
    node,
  }));
}

/** Collects the statuses below one document, never visiting another twice. */
export class Walk {
  readonly documents: Document[] = [];
  readonly items: Item[] = [];
  private readonly visited = new Set<string>();
  /** For a mirror of a site: the origin that its documents name, and the one that serves it. */
  private mirror: [string, string] | undefined;

  constructor(
    private readonly fetcher: Fetcher,
    /** How many statuses to collect before paging stops. With Infinity, topics are read as well. */
    private readonly wanted: number,
  ) {}

  async load(address: string): Promise<Document> {
    const found = await discover(this.fetcher, address);
    const graph = await Graph.expand(this.fetcher, found);
    const subject = graph.subject();
    if (!subject)
      throw new UserError(
        `${found.url} describes no Microblog, Forum or Thread. Is it an x_status_git site?`,
      );
    const [named, served] = [parseUrl(idOf(subject) ?? ""), new URL(found.url).origin];
    if (named && served === new URL(found.pages.at(-1) ?? address).origin) {
      this.mirror ??= [named.origin, served];
    }
    return { ...found, graph, subject };
  }

  async collect(document: Document): Promise<void> {
    const { graph, subject } = document;
    const link = (term: Term): string | undefined => graph.text(subject, term);
    this.documents.push(document);
    this.visited.add(document.url).add(idOf(subject) ?? document.url);

    if (hasType(subject, "Microblog")) {
      const streams = graph.all(subject, "streams");
      for (const stream of streams) if (!hasType(stream, "Forum")) await this.follow(idOf(stream));
      if (this.wanted < Infinity && this.items.length > 0) return;
      for (const stream of streams) await this.follow(idOf(stream));
    } else if (hasType(subject, "Forum")) {
      for (const topic of graph.all(subject, "items")) await this.follow(idOf(topic));
    } else if (
      hasType(subject, "OrderedCollectionPage") ||
      link("partOf") ||
      !(link("current") ?? link("first"))
    ) {
      for (const item of itemsOf(document)) this.items.push(item);
      if (this.items.length < this.wanted) await this.follow(link("prev"));
      if (this.wanted === Infinity) await this.follow(link("next"));
    } else {
      await this.follow(link("current") ?? link("first"));
    }
  }

  private async follow(address: string | undefined): Promise<void> {
    if (address === undefined || this.visited.has(address)) return;
    this.visited.add(address);
    const [named = "", served = ""] = this.mirror ?? [];
    const document = await this.load(
      address.startsWith(`${named}/`) ? served + address.slice(named.length) : address,
    );
    if (address === document.url || !this.visited.has(document.url)) await this.collect(document);
  }
}
