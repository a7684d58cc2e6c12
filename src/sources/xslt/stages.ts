import { version } from "../../../package.json";
import { messageOf, skipped, type Problem } from "../../model/problem";
import { isStylesheetIn, PARSERS, TRANSFORMS } from "../../model/source-paths";
import { utcDateTime } from "../../model/time";
import { withAttributesApplied } from "../attributes";
import { SourceError } from "../source-error";
import { readXml } from "../read-xml";
import type { OutputOptions } from "../results";
import {
  asDocument,
  elementsIn,
  is,
  isElement,
  NS,
  rewrite,
  shushe,
  valueOf,
  type Element,
  type XmlNode,
} from "../tree";
import { NO_ADDITIONS } from "../wrap";
import { writeXml } from "../write-xml";
import { parsingDriver, transformingDriver } from "./drivers";
import { BrokenStylesheet, Processor } from "./processor";
import { readStylesheet, type Stylesheet } from "./stylesheet";

export interface Commit {
  hash: string;
  /** In seconds since 1970. */
  time: number;
}

type Stages = NonNullable<OutputOptions["stages"]> & {
  transform: (expansion: readonly XmlNode[]) => readonly XmlNode[];
};
type Parts = (name: string) => readonly XmlNode[];

const NOTHING = "<nothing/>";
const DRIVERS = [
  [PARSERS, "parse.xslt", parsingDriver],
  [TRANSFORMS, "transform.xslt", transformingDriver],
] as const;

function placeNamedBy(element: Element): string | undefined {
  return valueOf(element, "href", NS.xlink) ?? valueOf(element, "destination", NS.shushe);
}

/** Restores line numbers, which xsltproc loses: an element that names a path gets the line of its match in the source. */
function withLinesOf(source: readonly XmlNode[], nodes: readonly XmlNode[]): XmlNode[] {
  const lines = new Map(elementsIn(source).map((element) => [placeNamedBy(element), element.line]));
  const restoreLines = (list: readonly XmlNode[]): XmlNode[] =>
    rewrite(list, (element) => {
      const href = placeNamedBy(element);
      return [
        { ...element, line: href ? lines.get(href) : undefined, children: restoreLines(element.children) },
      ];
    });
  return restoreLines(nodes);
}

/** The owner's parsers and transforms. A broken one is skipped. */
export class Xslt {
  readonly problems: Problem[] = [];
  private readonly processor: Processor;
  /** Every readable stylesheet, including those that are only included by others. */
  private files: Stylesheet[] = [];

  constructor(
    program: string,
    private readonly commit: Commit,
    contents: ReadonlyMap<string, Uint8Array>,
  ) {
    this.processor = new Processor(program, commit.time);
    for (const name of ["source", "about", "expansion", "result", "stage"])
      this.processor.put(`${name}.xml`, NOTHING);
    for (const [path, bytes] of contents) {
      try {
        this.files.push(readStylesheet(path, bytes));
        this.processor.put(path, bytes);
      } catch (error) {
        this.problems.push(skipped(path, messageOf(error)));
      }
    }
    for (const [directory, name, filesOf] of DRIVERS) this.skipBroken(directory, name, filesOf);
  }

  get hasParsers(): boolean {
    return this.stylesheetsIn(PARSERS).length > 0;
  }

  get hasTransforms(): boolean {
    return this.stylesheetsIn(TRANSFORMS).length > 0;
  }

  /** The modes and params that the stylesheets in `directory` use, or any file that they may include. */
  mentionsIn(directory: string): string[] {
    return [
      ...new Set(
        this.files
          .filter(
            ({ path }) =>
              isStylesheetIn(directory, path) || path.split("/").length > 2 || !path.endsWith(".xslt"),
          )
          .flatMap(({ mentions }) => mentions),
      ),
    ];
  }

  /** Returns the id of the parser for a media type, if there is one. */
  parserOf(type: string): string | undefined {
    return this.stylesheetsIn(PARSERS).findLast(({ types }) => types.includes(type))?.id;
  }

  describeSources(about: () => string): void {
    if (this.mentionsIn(TRANSFORMS).includes("about")) this.processor.put("about.xml", about());
  }

  parse(
    source: readonly XmlNode[],
    identifier: string,
    extent: "everything" | "scripts",
    marked: (result: readonly XmlNode[], script: Element, parser: string) => XmlNode[],
  ): { nodes: XmlNode[]; about: readonly XmlNode[] } {
    const partOf = this.run("parse.xslt", extent, { source: writeXml(source) }, { IDENTIFIER: identifier });
    const resolved = (nodes: readonly XmlNode[]): XmlNode[] =>
      rewrite(nodes, (element) => {
        if (!is(element, NS.ours, "parsed")) return undefined;
        const [script, ...result] = element.children as [Element, ...XmlNode[]];
        return marked(resolved(result), script, this.parserOf(valueOf(script, "type") ?? "") ?? "");
      });
    return {
      nodes: withLinesOf(source, resolved(partOf("result"))),
      about: partOf("about").filter(isElement),
    };
  }

  /** Returns the transform stages for one destination of one source. A stage that no transform mentions is not run. */
  stagesFor(identifier: string, destination: string, source: readonly XmlNode[]): Stages {
    const mentions = this.mentionsIn(TRANSFORMS);
    const ids = this.stylesheetsIn(TRANSFORMS).map(({ id }) => shushe("id", [id]));
    const documents = { source: writeXml(source), expansion: NOTHING };
    const run = (stage: string, staged: readonly XmlNode[] = [], result: readonly XmlNode[] = []): Parts => {
      const lists = { stage: writeXml([shushe("list", staged)]), result: writeXml([shushe("list", result)]) };
      const partOf = this.run(
        "transform.xslt",
        stage,
        { ...documents, ...lists },
        { IDENTIFIER: identifier, DESTINATION: destination },
      );
      return (name) => withLinesOf([], partOf(name));
    };
    return {
      transform: (expansion) => {
        const expanded = mentions.includes("expand")
          ? withAttributesApplied(run("expand", expansion)("result"))
          : expansion;
        documents.expansion = writeXml(asDocument(expanded));
        return run("transform")("result");
      },
      surroundings: (result) => {
        if (!mentions.some((it) => it in NO_ADDITIONS)) return NO_ADDITIONS;
        const partOf = run("surround", [...result, ...ids]);
        return { header: partOf("header"), footer: partOf("footer"), metadata: partOf("metadata") };
      },
      finalize: (page, result) =>
        mentions.includes("finalize") ? withAttributesApplied(run("finalize", page, result)("result")) : page,
    };
  }

  close(): void {
    this.processor.close();
  }

  private stylesheetsIn(directory: string): Stylesheet[] {
    return this.files.filter(({ path }) => isStylesheetIn(directory, path));
  }

  /** If the stylesheets do not compile together, adds them one at a time to find the broken ones. */
  private skipBroken(directory: string, driver: string, filesOf: typeof parsingDriver): void {
    const faultOf = (stylesheets: readonly Stylesheet[]): string | undefined => {
      for (const [name, xml] of filesOf(stylesheets)) this.processor.put(name, xml);
      try {
        if (stylesheets.length > 0) this.run(driver, "none", {}, {});
      } catch (error) {
        if (error instanceof BrokenStylesheet) return error.message;
        if (!(error instanceof SourceError)) throw error;
      }
      return undefined;
    };
    if (!faultOf(this.stylesheetsIn(directory))) return;
    const sound: Stylesheet[] = [];
    for (const stylesheet of this.stylesheetsIn(directory)) {
      const fault = faultOf([...sound, stylesheet]);
      if (fault) this.problems.push(skipped(stylesheet.path, fault));
      if (fault) this.files = this.files.filter((it) => it !== stylesheet);
      else sound.push(stylesheet);
    }
    faultOf(sound);
  }

  private run(
    driver: string,
    stage: string,
    documents: Record<string, string>,
    params: Record<string, string>,
  ): Parts {
    for (const [name, xml] of Object.entries(documents)) this.processor.put(`${name}.xml`, xml);
    // Global variables are evaluated against the input, so that is the source, in a file of its own with a known root.
    this.processor.put("input.xml", documents.source ?? NOTHING);
    const { hash: SRCREV, time } = this.commit;
    const all = {
      ...params,
      "status-git-stage": stage,
      BUILDTIME: utcDateTime(time * 1000),
      SRCREV,
      THISREV: version,
    };
    const output = this.processor.run(driver, "input.xml", all);
    try {
      const parts = readXml(output).nodes.find(isElement)?.children ?? [];
      return (name) => parts.find((node) => is(node, NS.ours, name))?.children ?? [];
    } catch (error) {
      throw new SourceError(
        `XSLT gave what is no XML. Do not disable output escaping. In its output, ${messageOf(error)}`,
      );
    }
  }
}
