// ESLint rules for the imports within src. The usual plugins pass over type-only imports, which tangle files just as much.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const SRC = fileURLToPath(new URL("../src", import.meta.url));

/** Returns a path such as `render/views/template.ts`. */
function withinSrc(file) {
  return relative(SRC, file).replaceAll(sep, "/");
}

function sourceAt(path) {
  return existsSync(`${path}.tsx`) ? `${path}.tsx` : `${path}.ts`;
}

/** Returns the relative imports in `text`: the file that each names, and its position in the text. */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: sourceAt(resolve(dirname(file), fileName)), pos }));
}

const parsedFiles = new Map();

/** An editor keeps ESLint running, so a file is parsed again once it has changed. */
function filesImportedBy(file) {
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (parsedFiles.get(file)?.modified !== modified)
    parsedFiles.set(file, { modified, imports: importsIn(file, readFileSync(file, "utf8")) });
  return parsedFiles.get(file).imports.map(({ target }) => target);
}

/** Returns the chain of imports that leads from `start` to `goal`, if there is one. */
function findChain(start, goal, visited) {
  if (start === goal) return [goal];
  if (visited.has(start)) return undefined;
  visited.add(start);
  for (const next of filesImportedBy(start)) {
    const chain = findChain(next, goal, visited);
    if (chain) return [start, ...chain];
  }
  return undefined;
}

/** Reports each relative import for which `problemWith` returns a message. */
function checkImports(context, problemWith) {
  const { filename, sourceCode } = context;
  return {
    Program() {
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const message = problemWith(target);
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  };
}

const noCycle = {
  create(context) {
    const visited = new Set();
    return checkImports(context, (target) => {
      const chain = findChain(target, context.filename, visited);
      return chain && `Import circle: ${[context.filename, ...chain].map(withinSrc).join(" → ")}`;
    });
  },
};

/** The option maps each layer, a folder of src, to the layers that it may import. A file is in the deepest layer around it. */
const layers = {
  meta: { schema: [{ type: "object" }] },
  create(context) {
    const [mayImport] = context.options;
    const deepestFirst = Object.keys(mayImport).sort((a, b) => b.length - a.length);
    const layerOf = (file) => deepestFirst.find((layer) => withinSrc(file).startsWith(`${layer}/`));
    const own = layerOf(context.filename);
    return checkImports(context, (target) => {
      if (!own) return undefined;
      // A folder that the option forgot may not be imported at all.
      const other = layerOf(target) ?? /^(\w[^/]*)\//.exec(withinSrc(target))?.[1];
      if (!other || other === own || mayImport[own].includes(other)) return undefined;
      return `${own} may not import ${other}. See docs/architecture.md.`;
    });
  },
};

export default { rules: { "no-cycle": noCycle, layers } };
