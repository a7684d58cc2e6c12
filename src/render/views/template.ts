import { UserError } from "../../model/problem";
import { escapeHtml, Html } from "../text/html";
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

/** A compiled tag and the markup before it. All steps have the same fields, which keeps V8's property access fast. */
interface Step {
  kind: "value" | "section" | "inverted" | "partial" | "end";
  template: string;
  before: string;
  /** Its dotted name, as the first part and the rest. */
  name: string;
  path: readonly string[];
  isConstant: boolean;
  children: readonly Step[];
  /** Its cached output, once that is known to be the same on every page. */
  known: string | undefined;
}

const MAX_REPEATS = 2_000_000;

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
 * Mustache's own renderer follows prototypes and calls the functions it finds, which a template from the branch must
 * not be able to do. This one reads own properties only, and always escapes text. Every template sees `constants`, and
 * parts that depend only on them are rendered once.
 */
export function createRenderer(
  templates: Templates,
  constants: SharedVariables & Partial<MenuVariables>,
): Render {
  const compiled = new Map<string, Step[]>();
  let repeats = 0;
  /** The outermost scope that a name has been found in, since `renderConstant` last reset it. */
  let outermostRead = Infinity;

  function named(template: string): Step[] {
    let steps = compiled.get(template);
    if (!steps) compiled.set(template, (steps = compileAll(templates[template] ?? [], template)));
    return steps;
  }

  function compileAll(nodes: Template, template: string): Step[] {
    const steps: Step[] = [];
    const markup: string[] = [];
    const add = (kind: Step["kind"], dottedName = "", children: Step[] = []): void => {
      const [name = "", ...path] = dottedName === "." ? [dottedName] : dottedName.split(".");
      const isConstant = has(constants, name);
      if (kind === "value" && isConstant) return void markup.push(toMarkup(constantAt(name, path)));
      const before = markup.splice(0).join("");
      steps.push({ kind, template, before, name, path, isConstant, children, known: undefined });
    };
    for (const node of nodes) {
      if (typeof node === "string") markup.push(node);
      else if ("value" in node) add("value", node.value);
      else if ("partial" in node) add("partial", "", named(node.partial));
      else add(node.inverted ? "inverted" : "section", node.section, compileAll(node.children, template));
    }
    add("end");
    return steps;
  }

  function constantAt(name: string, path: readonly string[]): unknown {
    return path.reduce(ownProperty, ownProperty(constants, name));
  }

  function find({ name, path }: Step, scopes: unknown[]): unknown {
    for (let depth = scopes.length - 1; depth >= 0; depth--) {
      const scope = scopes[depth];
      if (depth < outermostRead) outermostRead = depth;
      if (name === ".") return scope;
      if (has(scope, name)) return path.length > 0 ? path.reduce(ownProperty, scope[name]) : scope[name];
    }
    return undefined;
  }

  /** Renders a step, and caches the result if it read nothing from the enclosing scopes. */
  function renderConstant(step: Step, scopes: unknown[]): string {
    const before = outermostRead;
    outermostRead = Infinity;
    const markup = renderSection(step, constantAt(step.name, step.path), scopes);
    // Joining gives one flat string, which is cheaper to copy into each page than its pieces.
    if (outermostRead >= scopes.length) step.known = [...markup].join("");
    outermostRead = Math.min(outermostRead, before);
    return markup;
  }

  function renderWithin(step: Step, scopes: unknown[], item: unknown): string {
    if (++repeats > MAX_REPEATS)
      throw new UserError(
        `templates/${step.template}.html repeats without end. Do not nest a list inside itself.`,
      );
    scopes.push(item);
    const markup = renderAll(step.children, scopes);
    scopes.pop();
    return markup;
  }

  function renderSection(step: Step, value: unknown, scopes: unknown[]): string {
    const isEmpty = !value || (Array.isArray(value) && value.length === 0);
    if (step.kind === "inverted") return isEmpty ? renderAll(step.children, scopes) : "";
    if (isEmpty) return "";
    if (!Array.isArray(value)) return renderWithin(step, scopes, value);
    let markup = "";
    for (const item of value as unknown[]) markup += renderWithin(step, scopes, item);
    return markup;
  }

  function renderAll(steps: readonly Step[], scopes: unknown[]): string {
    let markup = "";
    for (const step of steps) {
      markup += step.before;
      if (step.kind === "value") markup += toMarkup(find(step, scopes));
      else if (step.kind === "partial") markup += renderAll(step.children, scopes);
      else if (step.isConstant) markup += step.known ?? renderConstant(step, scopes);
      else if (step.kind !== "end") markup += renderSection(step, find(step, scopes), scopes);
    }
    return markup;
  }

  return (name, variables) => {
    repeats = 0;
    return new Html(renderAll(named(name), [variables]));
  };
}
