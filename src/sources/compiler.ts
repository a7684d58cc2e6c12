// Parses sources and compiles them to files. It is loaded only by a push that needs it.
import { extensionOf, MEDIA_TYPES } from "../model/media";
import { describeSize, nameOf, type TreeEntry } from "../model/tree";
import type { StatusNode } from "../model/vocabulary";
import type { PageRenderer } from "../render/views/page-renderer";
import { withAttributesApplied } from "./attributes";
import { cksum } from "./cksum";
import { containedPath, destinationsOf } from "./destinations";
import { Expander, MAX_EXPANDED_BYTES } from "./expand";
import { identifierOf, type SourceFacts } from "./facts";
import { toSourceError, RetryableError, SourceError } from "./source-error";
import { assetObject } from "./finalize";
import type { SourceGraph } from "./graph";
import { misdetectedXmlHint, mediaTypeOf, XML } from "./media-type";
import { linkOf } from "./link";
import { withBasePath } from "./page-addresses";
import { hasParser, parseSource, type Parsed } from "./parse";
import { resultFiles, type ResultFile } from "./results";
import { statusFeed } from "./site-layout";
import { titleOf } from "./title";
import { attribute, elementsIn, isElement, NS, valueOf, type Attribute, type XmlNode } from "./tree";
import { writeXml } from "./write-xml";
import { aboutDocument } from "./xslt/about";
import type { Xslt } from "./xslt/stages";

const MAX_PARSED_BYTES = 4 << 20;
const MAX_DESTINATIONS = 100;

export interface CompilerInput {
  graph: SourceGraph;
  renderer: PageRenderer;
  /** When each source was last committed. Only transforms can see it. */
  times: ReadonlyMap<string, string>;
  /** Where Markdown pages are also published, by the path of their source. */
  shortPaths: ReadonlyMap<string, string>;
  statusesFor: (query: string) => readonly StatusNode[];
}

function factsIn({ nodes, about, warning }: Parsed, path: string): Partial<SourceFacts> {
  const root = nodes.find(isElement);
  const written = valueOf(root, "destination", NS.shushe)?.split(/\s+/).filter(Boolean) ?? [];
  if (written.length > MAX_DESTINATIONS)
    throw new SourceError(`it has over ${MAX_DESTINATIONS} destinations. Give fewer.`, root?.line);
  const menu = valueOf(root, "page", NS.ours)?.trim();
  return {
    links: elementsIn(nodes).flatMap((element) => linkOf(element) ?? []),
    destinations:
      written.length > 0
        ? [...new Set(written.map((it) => containedPath(it, "the destination", root?.line)))]
        : undefined,
    menu: menu === "" ? (titleOf(nodes) ?? nameOf(path)) : menu,
    about: about.length > 0 ? writeXml(about) : undefined,
    warning,
  };
}

export class SourceCompiler {
  private readonly parsed = new Map<string, Parsed>();

  constructor(
    private readonly load: (path: string) => Promise<Buffer>,
    private readonly xslt: Xslt | undefined,
  ) {}

  async factsOf(entry: TreeEntry): Promise<SourceFacts> {
    const { path, size } = entry;
    const largeMediaType = size > MAX_PARSED_BYTES ? MEDIA_TYPES.get(extensionOf(path)) : undefined;
    const bytes = largeMediaType ? undefined : await this.load(path);
    const type = largeMediaType ?? mediaTypeOf(path, bytes ?? Buffer.alloc(0));
    const facts: SourceFacts = { ...entry, type, isAsset: !hasParser(type, this.xslt), links: [] };
    const fault = bytes && type !== XML && misdetectedXmlHint(type, bytes);
    if (fault) return { ...facts, isAsset: false, fault };
    if (facts.isAsset) return facts;
    try {
      if (size > MAX_PARSED_BYTES)
        throw new SourceError(
          `it is over the limit of ${describeSize(MAX_PARSED_BYTES)}. Part it, or move it to static/.`,
        );
      return { ...facts, ...factsIn(await this.parse(facts, bytes), path) };
    } catch (error) {
      return { ...facts, fault: toSourceError(error).message, shouldRetry: error instanceof RetryableError };
    }
  }

  /** Returns a function that compiles one source to its files. */
  compiler({
    graph,
    renderer,
    times,
    shortPaths,
    statusesFor,
  }: CompilerInput): (source: SourceFacts) => Promise<ResultFile[]> {
    const { xslt } = this;
    const documentAt = async (path: string): Promise<readonly XmlNode[]> => {
      const facts = graph.sources.get(path) as SourceFacts;
      if (facts.size > MAX_EXPANDED_BYTES)
        throw new SourceError(`${path} is too large to embed. Link to it.`);
      return facts.isAsset
        ? [assetObject(facts.type, await this.load(path))]
        : withBasePath((await this.parse(facts)).nodes, renderer.views.addresses.basePath);
    };
    const stampsOf = async (path: string): Promise<Attribute[]> =>
      xslt?.hasTransforms
        ? [
            attribute("cksum", String(cksum(await this.load(path))), NS.shushe),
            attribute("mtime", times.get(path) ?? "", NS.shushe),
          ]
        : [];
    const expander = new Expander({
      graph,
      documentAt,
      stampsOf,
      statusesFor: (query) => [statusFeed(renderer, statusesFor(query))],
    });
    xslt?.describeSources(() => aboutDocument([...graph.sources.values()], times));

    return async (source) => {
      const expansion = await expander.page(source.path);
      const files: ResultFile[] = [];
      for (const destination of destinationsOf(source)) {
        const stages = xslt?.hasTransforms
          ? xslt.stagesFor(identifierOf(source.path), destination, await documentAt(source.path))
          : undefined;
        const result = stages ? withAttributesApplied(stages.transform(expansion)) : expansion;
        files.push(
          ...resultFiles(result, destination, {
            renderer,
            isInLayout: source.menu !== undefined,
            shortPath: shortPaths.get(source.path),
            stages,
          }),
        );
      }
      return files;
    };
  }

  private async parse({ path, type }: SourceFacts, bytes?: Buffer): Promise<Parsed> {
    const parsed =
      this.parsed.get(path) ??
      parseSource(bytes ?? (await this.load(path)), type, identifierOf(path), this.xslt);
    this.parsed.set(path, parsed);
    return parsed;
  }
}
