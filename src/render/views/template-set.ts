import { messageOf, skipped, warning, type Problem } from "../../model/problem";
import { parseTemplate } from "./parse-template";
import type { Template, TemplateNode, Templates } from "./template";

export const STYLESHEET = "style.css";

export interface TemplateSet {
  templates: Templates;
  stylesheet: string;
}

function tagsOf(template: Template): Exclude<TemplateNode, string>[] {
  return template.flatMap((node) => {
    if (typeof node === "string") return [];
    return "section" in node ? [node, ...tagsOf(node.children)] : [node];
  });
}

function partialsOf(template: Template): string[] {
  return tagsOf(template).flatMap((tag) => ("partial" in tag ? [tag.partial] : []));
}

function rendersContent(template: Template): boolean {
  return tagsOf(template).some(
    (tag) => ("value" in tag && tag.value === "content") || ("section" in tag && tag.section === "content"),
  );
}

/** Returns why the template `name` cannot be rendered with its partials, if it cannot. */
function partialsError(name: string, templates: ReadonlyMap<string, Template>): string | undefined {
  const included = new Set(partialsOf(templates.get(name) ?? []));
  const missing = [...included].find((partial) => !templates.has(partial));
  if (missing !== undefined)
    return `it includes ${missing}, but there is no usable templates/${missing}.html`;
  for (const partial of included)
    for (const next of partialsOf(templates.get(partial) ?? [])) included.add(next);
  if (included.has(name)) return "it includes itself";
  const isBlank =
    name === "layout" && ![name, ...included].some((it) => rendersContent(templates.get(it) ?? []));
  return isBlank ? "it has no {{content}}, so every page would be blank" : undefined;
}

/** Whether the template `name` and all that it includes are the built-in ones. */
export function isBuiltIn(name: string, set: TemplateSet, builtInSet: TemplateSet): boolean {
  const template = set.templates[name];
  return (
    template === builtInSet.templates[name] &&
    partialsOf(template ?? []).every((partial) => isBuiltIn(partial, set, builtInSet))
  );
}

/** Overrides the built-in theme with the owner's files. A broken one falls back to the built-in one. */
export function makeTemplateSet(
  builtInSet: TemplateSet,
  ownFiles: ReadonlyMap<string, string>,
  problems: Problem[],
): TemplateSet {
  const builtIn = new Map(Object.entries(builtInSet.templates));
  const own = new Map<string, Template>();
  const reject = (name: string, cause: string): void => {
    own.delete(name);
    const outcome = builtIn.has(name)
      ? "The built-in one is used until you mend it."
      : "Mend it, or remove it.";
    problems.push(skipped(`templates/${name}.html`, `broken template: ${cause}. ${outcome}`));
  };
  for (const [file, source] of ownFiles) {
    const name = /^([\w-]+)\.html$/.exec(file)?.[1];
    try {
      if (name !== undefined) own.set(name, parseTemplate(source));
    } catch (error) {
      reject(name ?? file, messageOf(error));
    }
    if (name === undefined && file !== STYLESHEET) {
      problems.push(
        skipped(
          `templates/${file}`,
          `not a template. Name it NAME.html or ${STYLESHEET}, or move it to static/.`,
        ),
      );
    }
  }

  // Dropping one template can break another that includes it.
  for (let count = -1; count !== own.size;) {
    count = own.size;
    for (const name of own.keys()) {
      const fault = partialsError(name, new Map([...builtIn, ...own]));
      if (fault) reject(name, fault);
    }
  }

  const used = new Set([...builtIn.keys(), ...[...own.values()].flatMap(partialsOf)]);
  for (const name of own.keys()) {
    if (used.has(name)) continue;
    const names = [...builtIn.keys()].map((known) => `${known}.html`).join(", ");
    problems.push(
      warning(
        `templates/${name}.html`,
        `nothing uses it. Include it as a partial, or name it one of: ${names}.`,
      ),
    );
  }
  return {
    templates: Object.fromEntries([...builtIn, ...own]),
    stylesheet: ownFiles.get(STYLESHEET) ?? builtInSet.stylesheet,
  };
}
