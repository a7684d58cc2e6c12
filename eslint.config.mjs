import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import imports from "./scripts/eslint-imports.mjs";

/** The folders of `src` that each may import. No list names an entry point, and none leads back to its own folder. */
const MAY_IMPORT = {
  model: [],
  render: ["model"],
  browser: ["model", "render", "service/wire"],
  files: ["model"],
  terminal: ["model"],
  foreign: ["model"],
  sources: ["model", "render"],
  git: ["model", "files"],
  media: ["model", "files"],
  settings: ["model", "files", "git"],
  output: ["model", "render", "files", "settings"],
  build: ["model", "render", "files", "git", "media", "settings", "output", "sources"],
  author: ["model", "render", "files", "git", "media", "settings"],
  archive: ["model", "files", "foreign", "git", "media", "author"],
  client: ["model", "foreign"],
  preview: ["model", "render", "files", "git", "settings", "build", "author", "sources"],
  network: ["model"],
  hook: ["model", "files", "terminal", "git", "settings", "output", "build", "author"],
  doctor: ["model", "files", "terminal", "settings", "build", "author"],
  setup: ["model", "files", "git", "settings", "author", "doctor"],
  probe: ["model", "terminal", "settings", "doctor", "setup"],
  backup: ["model", "files", "terminal", "git", "settings", "build", "service/store", "service/api"],
  cli: [
    "backup",
    "doctor",
    "setup",
    "model",
    "render",
    "files",
    "foreign",
    "terminal",
    "git",
    "media",
    "settings",
    "author",
    "archive",
    "client",
    "preview",
    "service/wire",
  ],
};

/** What any part of the service may import from outside it. */
const BELOW_SERVICE = [
  "model",
  "render",
  "files",
  "foreign",
  "git",
  "media",
  "settings",
  "author",
  "build",
  "network",
];
const ADAPTER_MAY_IMPORT = ["shared", "wire", "store", "site", "jobs", "core", "http"];
/** The same for the folders of `src/service`. No channel imports another, and no API imports a channel. */
const SERVICE_MAY_IMPORT = {
  shared: [],
  wire: [],
  store: ["shared", "wire"],
  http: ["shared"],
  jobs: ["shared", "store"],
  site: ["shared", "store"],
  core: ["shared", "wire", "store", "site", "jobs"],
  api: ADAPTER_MAY_IMPORT,
  ...Object.fromEntries(
    readdirSync(new URL("src/service/channels", import.meta.url)).map((name) => [
      `channels/${name}`,
      ADAPTER_MAY_IMPORT,
    ]),
  ),
};
const inService = (folders) => folders.map((folder) => `service/${folder}`);
for (const [folder, allowed] of Object.entries(SERVICE_MAY_IMPORT))
  MAY_IMPORT[`service/${folder}`] = [
    ...BELOW_SERVICE,
    ...inService(allowed),
    ...(folder === "api" ? ["terminal"] : []),
  ];
// Feeds are parsed as `import` parses them, and sites as `read` does.
MAY_IMPORT["service/channels/feeds"].push("archive", "client");
MAY_IMPORT.service = [...BELOW_SERVICE, "terminal", ...inService(Object.keys(SERVICE_MAY_IMPORT))];

function refusing(files, regex, message, ignores = []) {
  return {
    files,
    ignores,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
}

/** The browser runs these, so they may not touch Node. */
const PURE = ["model", "render", "browser", "service/wire"];

export default defineConfig(
  { ignores: ["dist", "test/fixtures"] },
  js.configs.recommended,
  // Control characters are what many of our patterns exist to find.
  { rules: { "no-control-regex": "off", eqeqeq: "error" } },
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    plugins: { imports },
    rules: { "imports/layers": ["error", MAY_IMPORT], "imports/no-cycle": "error" },
  },
  refusing(
    PURE.map((folder) => `src/${folder}/**/*.{ts,tsx}`),
    "^node:",
    "The browser runs this file.",
  ),
  refusing(["src/service/**/*.ts"], "sqlite", "Only store/database.ts knows the driver.", [
    "src/service/store/database.ts",
    "src/service/wire/*",
  ]),
  refusing(
    ["src/service/{core,site,jobs,store,shared}/**/*.ts"],
    "sqlite|^@?hono",
    "This folder knows neither HTTP nor the database's driver.",
    ["src/service/store/database.ts"],
  ),
);
