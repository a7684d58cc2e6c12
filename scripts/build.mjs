import { createHash } from "node:crypto";
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";
import { build, transformSync } from "esbuild";
import { licencesOf } from "./licences.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
mkdirSync("dist", { recursive: true });

const NODE = {
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  supported: { "dynamic-import": false },
};
const BROWSER = { target: "es2022", minify: true };
const EXECUTABLE = { banner: { js: "#!/usr/bin/env node" } };

function exporting(constants) {
  return Object.entries(constants)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
    .join("\n");
}

/** One other character would double a whole program's size in memory, and esbuild leaves those in patterns. */
function ascii(code) {
  return code.replace(/[^\0-~]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const bundledFiles = new Set();

/** Bundles `entry`, where `contents` is the module "status-git:assets". Returns the code, and writes it to any `outfile`. */
async function bundle(entry, options, contents = "") {
  const assetsPlugin = {
    name: "assets",
    setup(plugin) {
      plugin.onResolve({ filter: /^status-git:assets$/ }, ({ path }) => ({ path, namespace: "assets" }));
      plugin.onLoad({ filter: /./, namespace: "assets" }, () => ({ contents }));
    },
  };
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    ...options,
    plugins: [assetsPlugin, ...(options.plugins ?? [])],
  });
  for (const [path, { bytesInOutput }] of Object.entries(Object.values(metafile.outputs)[0].inputs))
    if (bytesInOutput > 0) bundledFiles.add(path);
  const code = ascii(outputFiles[0].text);
  if (options.outfile) writeFileSync(options.outfile, code);
  return code.trim();
}

async function builtInTemplateSet() {
  const parser = await bundle("src/render/views/parse-template.ts", { format: "esm" });
  const { parseTemplate } = await import(`data:text/javascript,${encodeURIComponent(parser)}`);
  const read = (name) => readFileSync(`templates/${name}`, "utf8").replaceAll("\r\n", "\n");
  const names = readdirSync("templates").filter((name) => name.endsWith(".html"));
  return {
    templates: Object.fromEntries(names.sort().map((name) => [name.slice(0, -5), parseTemplate(read(name))])),
    stylesheet: transformSync(read("style.css"), { loader: "css", minify: true }).code,
  };
}

const languages = Object.fromEntries(
  readdirSync("languages")
    .sort()
    .map((name) => [
      name.slice(0, -".json".length),
      JSON.stringify(JSON.parse(readFileSync(`languages/${name}`, "utf8"))),
    ]),
);

const scripts = {};
for (const name of ["shell", "lookup", "search", "tag-spelling"]) {
  scripts[name] = await bundle(`src/browser/${name}.ts`, BROWSER);
}
const constants = {
  assets: { templateSet: await builtInTemplateSet(), languages, scripts },
  writerScript: await bundle("src/output/writer-thread.ts", { ...NODE, minify: true }),
  buildId: "",
};

// Less to parse at each start. Names are kept, for stack traces.
const COMPACT = { minifyWhitespace: true, minifySyntax: true };
// The feed package only writes XML, but would bring a whole parser along.
const HOOK = {
  ...NODE,
  ...COMPACT,
  alias: { "xml-js": "./scripts/xml-writer.cjs" },
};

/** Only sources need these. Packed, they cost other pushes less to read. */
const PACKED_LIBRARIES = {
  parse5: "node_modules/parse5/dist/index.js",
  saxes: "node_modules/saxes/saxes.js",
};
const libraries = {};
for (const [name, entry] of Object.entries(PACKED_LIBRARIES))
  libraries[name] = await bundle(entry, { ...NODE, minify: true });

/** The hook's program, and apart from it the long texts that few runs need, deflated. */
async function hookParts(buildId) {
  let texts = "";
  const stored = (text) =>
    `unpack(${texts.length}, ${(texts += deflateSync(text).toString("base64")).length})`;
  const lazily = (record) =>
    `{${Object.entries(record).map(([name, text]) => `get ${JSON.stringify(name)}() { return ${stored(text)}; }`)}}`;
  const { templateSet } = constants.assets;
  const code = await bundle(
    "src/hook/main.ts",
    { ...HOOK, external: Object.keys(libraries) },
    `export const assets = { templateSet: JSON.parse(${JSON.stringify(JSON.stringify(templateSet))}), languages: ${lazily(languages)}, scripts: ${lazily(scripts)} };
    ${exporting({ buildId, writerScript: constants.writerScript })}`,
  );
  const prelude = `
    const unpack = (start, end) => nodeRequire("node:zlib").inflateSync(Buffer.from(bundledTexts.slice(start, end), "base64")).toString();
    const packedLibraries = ${lazily(libraries)};
    function require(name) {
      if (!(name in packedLibraries)) return nodeRequire(name);
      const module = { exports: {} };
      new Function("module", "exports", packedLibraries[name])(module, module.exports);
      return module.exports;
    }`;
  return { program: `(function (nodeRequire, bundledTexts) {"use strict";${prelude}${code}\n})`, texts };
}

const unnamed = await hookParts("");
constants.buildId = createHash("sha256")
  .update(unnamed.program + unnamed.texts)
  .digest("hex")
  .slice(0, 16);
const { program, texts } = await hookParts(constants.buildId);
await bundle(
  "src/hook/launch.ts",
  { ...NODE, ...EXECUTABLE, outfile: "dist/hook.js" },
  exporting({ buildId: constants.buildId, hookProgram: program, hookTexts: texts }),
);

// Optional, and too large or too native to bundle.
const PICTURE_LIBRARIES = ["sharp", "libheif-js"];
// These load only in the commands that use them. The rest are bundled, as some cannot be required on Node 20.
const external = ["jsonld", "tar-stream", "yauzl", ...PICTURE_LIBRARIES];
// Left alone, isomorphic-git deflates through web streams, which take longer to load than a post does to write.
// Only its ES module can be cut down to the three functions that we call.
const COMMAND = {
  ...NODE,
  ...COMPACT,
  alias: { pako: "./scripts/deflate.mjs", "isomorphic-git": "./node_modules/isomorphic-git/index.js" },
  define: { CompressionStream: "undefined" },
};
await bundle("src/cli/main.ts", {
  ...COMMAND,
  ...EXECUTABLE,
  external: ["./all-commands", ...PICTURE_LIBRARIES],
  outfile: "dist/cli.js",
});
await bundle(
  "src/cli/all-commands.ts",
  { ...COMMAND, external, outfile: "dist/all-commands.js" },
  exporting(constants),
);
// The backup and restore commands send this to the server each time, so it is never older than they are.
await bundle("src/backup/main.ts", { ...NODE, ...COMPACT, outfile: "dist/backup.js" });
await bundle("src/probe/main.ts", { ...NODE, ...COMPACT, outfile: "dist/probe.js" });
await bundle("src/index.ts", { ...NODE, external, outfile: "dist/index.js" });

const PAGES = "src/service/api/pages/templates";
const readPage = (name) => readFileSync(`${PAGES}/${name}`, "utf8");
const servicePages = {
  templates: Object.fromEntries(
    readdirSync(PAGES)
      .filter((name) => name.endsWith(".html"))
      .map((name) => [name.slice(0, -5), readPage(name)]),
  ),
  stylesheet:
    constants.assets.templateSet.stylesheet +
    transformSync(readPage("service.css"), { loader: "css", minify: true }).code,
  appStylesheet: await bundle("src/browser/app/styles/app.css", BROWSER),
  scripts: {
    write: await bundle("src/browser/app/main.tsx", BROWSER),
    worker: await bundle("src/browser/app/worker.ts", BROWSER),
    "signed-out": await bundle("src/browser/signed-out.ts", BROWSER),
    pair: await bundle("src/browser/pair.ts", BROWSER),
  },
  icon: readFileSync(`${PAGES}/icon.png`, "base64"),
};
servicePages.build = createHash("sha256").update(JSON.stringify(servicePages)).digest("hex");
/** The SQLite driver reads its WebAssembly from a file beside it, and the service must stay one file. */
const inlineSqlite = {
  name: "inline-sqlite",
  setup(plugin) {
    plugin.onLoad({ filter: /node-sqlite3-wasm\.js$/ }, ({ path }) => {
      const [code, unset] = [readFileSync(path, "utf8"), "var wasmBinary;"];
      if (!code.includes(unset)) throw new Error(`${path} no longer has "${unset}". Update this plugin.`);
      const packed = deflateSync(readFileSync(path.replace(/js$/, "wasm"))).toString("base64");
      const bytes = `require("node:zlib").inflateSync(Buffer.from("${packed}", "base64"))`;
      return { contents: code.replace(unset, `var wasmBinary = ${bytes};`) };
    });
  },
};
/** jsonld's own HTTP client is most of its size. The service always gives it a loader, as every request must be guarded. */
const withoutJsonLdClient = {
  name: "without-jsonld-client",
  setup(plugin) {
    plugin.onResolve({ filter: /^@digitalbazaar\/http-client$/ }, ({ path }) => ({
      path,
      namespace: "empty",
    }));
    plugin.onLoad({ filter: /^/, namespace: "empty" }, () => ({ contents: "" }));
  },
};
await bundle(
  "src/service/main.ts",
  {
    ...NODE,
    ...EXECUTABLE,
    minify: true,
    plugins: [inlineSqlite, withoutJsonLdClient],
    outfile: "dist/service.js",
  },
  exporting({ languages, servicePages }),
);
for (const program of ["dist/hook.js", "dist/cli.js", "dist/service.js"]) chmodSync(program, 0o755);
writeFileSync("dist/LICENSES.txt", licencesOf(bundledFiles));
