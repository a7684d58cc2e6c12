// The stylesheets that xsltproc is started with. A driver imports the owner's, which in turn override the defaults.
import { routeOfFile } from "../../model/routes";
import { escapeHtml } from "../../render/text/html";
import { NS } from "../tree";
import type { Stylesheet } from "./stylesheet";

function stylesheet(content: string): string {
  return `<?xml version="1.0"?>
<x:transform version="1.0" xmlns:x="${NS.xslt}" xmlns:h="${NS.html}" xmlns:书社="${NS.shushe}" xmlns:our="${NS.ours}"
  xmlns:exsl="http://exslt.org/common" exclude-result-prefixes="h 书社 our exsl">
${content}
</x:transform>
`;
}

function copying(mode: string): string {
  const inMode = mode && ` mode="${mode}"`;
  return `<x:template match="@*|node()"${inMode}><x:copy><x:apply-templates select="@*|node()"${inMode}/></x:copy></x:template>`;
}

function onlyWhatMatches(mode: string): string {
  return `<x:template match="text()" mode="${mode}"/>`;
}

const SHARED_PARAMS = ["BUILDTIME", "IDENTIFIER", "SRCREV", "THISREV"]
  .map((name) => `<x:param name="${name}"/>`)
  .join("");
const OUTPUT = '<x:output method="xml" encoding="UTF-8" indent="no"/>';

/** The driver matches the input's root. Any other root, such as the expansion's, is left to the owner's templates. */
function start(stages: string): string {
  return `${OUTPUT}<x:param name="status-git-stage"/><x:variable name="our:input" select="/"/>
<x:template match="/"><x:choose>
  <x:when test="count(. | $our:input) = 1"><our:output>${stages}</our:output></x:when>
  <x:otherwise><x:apply-imports/></x:otherwise>
</x:choose></x:template>`;
}

/** A part of the output, named after its stage. */
function stage(name: string, part: string, select: string, mode = ""): string {
  return `<x:if test="$status-git-stage = '${name}'"><our:${part}><x:apply-templates select="${select}"${mode && ` mode="${mode}"`}/></our:${part}></x:if>`;
}

function filesOf(
  name: string,
  defaults: string,
  owners: readonly Stylesheet[],
  driver: string,
): [string, string][] {
  const includes = owners.map(({ path }) => `<x:include href="${escapeHtml(routeOfFile(path).slice(1))}"/>`);
  return [
    [`${name}-defaults.xslt`, stylesheet(SHARED_PARAMS + copying("") + defaults)],
    [`${name}-owners.xslt`, stylesheet(`<x:import href="${name}-defaults.xslt"/>${includes.join("")}`)],
    [`${name}.xslt`, stylesheet(`<x:import href="${name}-owners.xslt"/>${driver}`)],
  ];
}

/** Each parsed script is returned as `our:parsed`, which holds an empty copy of it and then the result. */
export function parsingDriver(parsers: readonly Stylesheet[]): [name: string, xml: string][] {
  const scripts = [...new Set(parsers.flatMap(({ types }) => types))]
    .filter((type) => /^[\w.+/-]+$/.test(type))
    .map(
      (
        type,
      ) => `<x:template match="h:script[@type='${type}']"><our:parsed><x:copy><x:copy-of select="@*"/></x:copy><x:apply-imports/></our:parsed></x:template>
<x:template match="h:script[@type='${type}']" mode="our:scripts"><x:apply-templates select="."/></x:template>`,
    );
  const source = "document('source.xml')";
  const stages =
    stage("everything", "result", source) +
    stage("everything", "about", source, "书社:about") +
    stage("scripts", "result", source, "our:scripts");
  return filesOf(
    "parse",
    onlyWhatMatches("书社:about") + copying("our:scripts"),
    parsers,
    start(stages) + scripts.join("\n"),
  );
}

export function transformingDriver(transforms: readonly Stylesheet[]): [name: string, xml: string][] {
  const modes = ["header", "footer", "metadata"];
  // A result can have several top-level elements, so it is passed inside a wrapper.
  const nodesOf = (name: string): string =>
    `<x:variable name="our:${name}"><x:copy-of select="document('${name}.xml')/*/node()"/></x:variable>`;
  const defaults = [
    '<x:param name="DESTINATION"/>',
    ...["about", "source", "expansion"].map(
      (name) => `<x:variable name="书社:${name}" select="document('${name}.xml')"/>`,
    ),
    ...["result", "stage"].map(nodesOf),
    '<x:variable name="书社:result" select="exsl:node-set($our:result)"/>',
    ...["书社:expand", "书社:finalize"].map(copying),
    ...modes.map((mode) => onlyWhatMatches(`书社:${mode}`)),
  ];
  const staged = "exsl:node-set($our:stage)";
  const stages = [
    stage("expand", "result", staged, "书社:expand"),
    stage("transform", "result", "$书社:expansion"),
    ...modes.map((mode) => stage("surround", mode, staged, `书社:${mode}`)),
    stage("finalize", "result", staged, "书社:finalize"),
  ];
  return filesOf("transform", defaults.join("\n"), transforms, start(stages.join("\n")));
}
