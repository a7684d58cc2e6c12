import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build, transformSync } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

async function browserScript(name) {
  const options = { entryPoints: [`src/browser/${name}.ts`], bundle: true, minify: true, target: "es2022" };
  const { outputFiles } = await build({ ...options, write: false });
  return [name, outputFiles[0].text.trim()];
}

function template(name) {
  const source = readFileSync(`templates/${name}`, "utf8");
  return [name, name.endsWith(".css") ? transformSync(source, { loader: "css", minify: true }).code : source];
}

const assets = {
  templates: Object.fromEntries(readdirSync("templates").sort().map(template)),
  scripts: Object.fromEntries(await Promise.all(["shell", "lookup", "search"].map(browserScript))),
};

function bundle(options, buildId) {
  const contents = `export const assets = ${JSON.stringify(assets)}, buildId = ${JSON.stringify(buildId)};`;
  const assetsPlugin = {
    name: "assets",
    setup(plugin) {
      plugin.onResolve({ filter: /^status-git:assets$/ }, ({ path }) => ({ path, namespace: "assets" }));
      plugin.onLoad({ filter: /./, namespace: "assets" }, () => ({ contents }));
    },
  };
  return build({ bundle: true, platform: "node", target: "node20", plugins: [assetsPlugin], ...options });
}

const SHEBANG = { js: "#!/usr/bin/env node" };
const hook = {
  entryPoints: ["src/hook/main.ts"],
  outfile: "dist/hook.js",
  banner: SHEBANG,
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  minifySyntax: true,
};
// Commands load their libraries only when they run, so these stay outside the bundle.
const withLibraries = { packages: "external", supported: { "dynamic-import": true } };

const draft = await bundle({ ...hook, write: false }, "");
const buildId = createHash("sha256").update(draft.outputFiles[0].contents).digest("hex").slice(0, 16);

rmSync("dist", { recursive: true, force: true });
await bundle(hook, buildId);
await bundle(
  { entryPoints: ["src/cli/main.ts"], outfile: "dist/cli.js", banner: SHEBANG, ...withLibraries },
  buildId,
);
