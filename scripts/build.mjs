import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, transformSync } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

async function script(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    ...options,
  });
  return outputFiles[0].text.trim();
}

async function browserScript(name) {
  return [name, await script(`src/browser/${name}.ts`, { target: "es2022" })];
}

function template(name) {
  const source = readFileSync(`templates/${name}`, "utf8");
  return [name, name.endsWith(".css") ? transformSync(source, { loader: "css", minify: true }).code : source];
}

const assets = {
  templates: Object.fromEntries(readdirSync("templates").sort().map(template)),
  scripts: Object.fromEntries(await Promise.all(["shell", "lookup", "search"].map(browserScript))),
};

const writerScript = await script("src/hook/writer-thread.ts", { platform: "node" });

function bundle(options, buildId) {
  const contents = Object.entries({ assets, writerScript, buildId })
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
    .join("\n");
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
// These load only in the commands that use them. The rest are bundled, as some cannot be required on Node 20.
const withLibraries = {
  external: ["commander", "isomorphic-git", "jsonld", "tar-stream", "yauzl"],
  supported: { "dynamic-import": false },
  mainFields: ["module", "main"],
};

const draft = await bundle({ ...hook, write: false }, "");
const buildId = createHash("sha256").update(draft.outputFiles[0].contents).digest("hex").slice(0, 16);

await bundle(hook, buildId);
await bundle(
  { entryPoints: ["src/cli/main.ts"], outfile: "dist/cli.js", banner: SHEBANG, ...withLibraries },
  buildId,
);
await bundle({ entryPoints: ["src/index.ts"], outfile: "dist/index.js", ...withLibraries }, buildId);
