import { UserError } from "../model/problem";
import { escapeHtml, Html } from "./html";
import type { MenuVariables, SharedVariables, TemplateVariables } from "./variables";

/** A parsed Mustache template. It is plain JSON, so the shells can carry it without a parser. */
export type Template = TemplateNode[];
export type TemplateNode =
  | string
  | { value: string }
  | { partial: string }
  | { section: string; inverted: boolean; children: Template };

/** By name, without `.html`. */
export type Templates = Record<string, Template>;
export type Render = <Name extends keyof TemplateVariables>(
  name: Name,
  variables: TemplateVariables[Name],
) => Html;

type Step = (scopes: unknown[]) => string;

const MOST_REPEATS = 2_000_000;

function ownProperty(scope: unknown, name: string): unknown {
  return has(scope, name) ? scope[name] : undefined;
}

function has(scope: unknown, name: string): scope is Record<string, unknown> {
  return typeof scope === "object" && scope !== null && Object.hasOwn(scope, name);
}

function toMarkup(value: unknown): string {
  if (typeof value === "string") return escapeHtml(value);
  if (value instanceof Html) return value.markup;
  return typeof value === "number" || typeof value === "boolean" ? String(value) : "";
}

/**
 * Mustache's own renderer follows prototypes and calls the functions it finds, which a template
 * from the branch must not be able to do. This one reads own properties only, and always escapes text.
 * Every template sees `constants`, and what is drawn from them alone is drawn once.
 */
export function createRenderer(
  templates: Templates,
  constants: SharedVariables & Partial<MenuVariables>,
): Render {
  const compiled = new Map<string, Step>();
  let repeats = 0;
  /** The outermost scope that a name has been found in, since `remembering` last reset it. */
  let outermostRead = Infinity;

  function compileName(dottedName: string): (scopes: unknown[]) => unknown {
    const [first = "", ...rest] = dottedName.split(".");
    if (has(constants, first)) {
      const value = rest.reduce(ownProperty, constants[first]);
      return () => value;
    }
    const isScopeItself = dottedName === ".";
    return (scopes) => {
      for (let depth = scopes.length - 1; depth >= 0; depth--) {
        const scope = scopes[depth];
        if (depth < outermostRead) outermostRead = depth;
        if (isScopeItself) return scope;
        if (has(scope, first)) return rest.length > 0 ? rest.reduce(ownProperty, scope[first]) : scope[first];
      }
      return undefined;
    };
  }

  /** Keeps what `step` draws, if it read nothing from the scopes around it. */
  function remembering(step: Step): Step {
    let known: string | undefined;
    return (scopes) => {
      if (known !== undefined) return known;
      const before = outermostRead;
      outermostRead = Infinity;
      const markup = step(scopes);
      // Joining gives one flat string, which is cheaper to copy into each page than its pieces.
      if (outermostRead >= scopes.length) known = [...markup].join("");
      outermostRead = Math.min(outermostRead, before);
      return markup;
    };
  }

  function named(name: string): Step {
    let step = compiled.get(name);
    if (!step) compiled.set(name, (step = compileAll(templates[name] ?? [], name)));
    return step;
  }

  function compileAll(nodes: Template, name: string): Step {
    const steps: (Step | string)[] = [];
    for (const node of nodes) {
      const step = typeof node === "string" ? node : compileNode(node, name);
      const last = steps.at(-1);
      if (typeof step === "string" && typeof last === "string") steps.splice(-1, 1, [last, step].join(""));
      else steps.push(step);
    }
    return (scopes) => {
      let markup = "";
      for (const step of steps) markup += typeof step === "string" ? step : step(scopes);
      return markup;
    };
  }

  function compileNode(node: Exclude<TemplateNode, string>, name: string): Step | string {
    if ("partial" in node) return named(node.partial);
    const find = compileName("value" in node ? node.value : node.section);
    const isConstant = has(constants, ("value" in node ? node.value : node.section).split(".")[0] ?? "");
    if ("value" in node) return isConstant ? toMarkup(find([])) : (scopes) => toMarkup(find(scopes));

    const body = compileAll(node.children, name);
    const drawWithin = (scopes: unknown[], item: unknown): string => {
      if (++repeats > MOST_REPEATS)
        throw new UserError(`templates/${name}.html repeats without end. Do not nest a list inside itself.`);
      scopes.push(item);
      const markup = body(scopes);
      scopes.pop();
      return markup;
    };
    const step: Step = (scopes) => {
      const value = find(scopes);
      const isEmpty = !value || (Array.isArray(value) && value.length === 0);
      if (isEmpty || node.inverted) return isEmpty && node.inverted ? body(scopes) : "";
      if (!Array.isArray(value)) return drawWithin(scopes, value);
      let markup = "";
      for (const item of value as unknown[]) markup += drawWithin(scopes, item);
      return markup;
    };
    return isConstant ? remembering(step) : step;
  }

  return (name, variables) => {
    repeats = 0;
    return new Html(named(name)([variables]));
  };
}
