import { UserError } from "../model/problem";
import { escapeHtml, Html } from "./html";

/** A parsed Mustache template. It is plain JSON, so the shells can carry it without a parser. */
export type Template = TemplateNode[];
export type TemplateNode =
  | string
  | { value: string }
  | { partial: string }
  | { section: string; inverted: boolean; children: Template };

/** By name, without `.html`. */
export type Templates = Record<string, Template>;
export type Render = (name: string, ...views: object[]) => Html;

type Step = (scopes: unknown[]) => string;

const MOST_REPEATS = 2_000_000;

function ownProperty(scope: unknown, name: string): unknown {
  return has(scope, name) ? scope[name] : undefined;
}

function has(scope: unknown, name: string): scope is Record<string, unknown> {
  return typeof scope === "object" && scope !== null && Object.hasOwn(scope, name);
}

function compileName(dottedName: string): (scopes: unknown[]) => unknown {
  if (dottedName === ".") return (scopes) => scopes.at(-1);
  const [first = "", ...rest] = dottedName.split(".");
  return (scopes) => {
    for (let depth = scopes.length - 1; depth >= 0; depth--) {
      const scope = scopes[depth];
      if (has(scope, first)) return rest.length > 0 ? rest.reduce(ownProperty, scope[first]) : scope[first];
    }
    return undefined;
  };
}

function toMarkup(value: unknown): string {
  if (typeof value === "string") return escapeHtml(value);
  if (value instanceof Html) return value.markup;
  return typeof value === "number" || typeof value === "boolean" ? String(value) : "";
}

/**
 * Mustache's own renderer follows prototypes and calls the functions it finds, which a template
 * from the branch must not be able to do. This one reads own properties only, and always escapes text.
 */
export function createRenderer(templates: Templates): Render {
  const compiled = new Map<string, Step>();
  let repeats = 0;

  function named(name: string): Step {
    let step = compiled.get(name);
    if (!step) compiled.set(name, (step = compileAll(templates[name] ?? [], name)));
    return step;
  }

  function compileAll(nodes: Template, name: string): Step {
    const steps = nodes.map((node) => (typeof node === "string" ? node : compileNode(node, name)));
    return (scopes) => {
      let markup = "";
      for (const step of steps) markup += typeof step === "string" ? step : step(scopes);
      return markup;
    };
  }

  function compileNode(node: Exclude<TemplateNode, string>, name: string): Step {
    if ("partial" in node) return named(node.partial);
    const find = compileName("value" in node ? node.value : node.section);
    if ("value" in node) return (scopes) => toMarkup(find(scopes));

    const body = compileAll(node.children, name);
    return (scopes) => {
      const value = find(scopes);
      const isEmpty = !value || (Array.isArray(value) && value.length === 0);
      if (isEmpty || node.inverted) return isEmpty && node.inverted ? body(scopes) : "";
      let markup = "";
      for (const item of Array.isArray(value) ? (value as unknown[]) : [value]) {
        if (++repeats > MOST_REPEATS) {
          throw new UserError(
            `templates/${name}.html repeats without end. Do not nest a list inside itself.`,
          );
        }
        scopes.push(item);
        markup += body(scopes);
        scopes.pop();
      }
      return markup;
    };
  }

  return (name, ...views) => {
    repeats = 0;
    return new Html(named(name)(views));
  };
}
