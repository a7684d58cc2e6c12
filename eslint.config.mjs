import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import imports from "./scripts/eslint-imports.mjs";

/** The folders of `src` that each may import. No list names an entry point, and none leads back to its own folder. */
const MAY_IMPORT = {
  model: [],
  render: ["model"],
  browser: ["model", "render"],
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
  service: [
    "model",
    "render",
    "files",
    "terminal",
    "foreign",
    "git",
    "media",
    "settings",
    "author",
    "build",
    "network",
  ],
  hook: ["model", "files", "terminal", "git", "settings", "output", "build", "author"],
  cli: [
    "model",
    "render",
    "files",
    "terminal",
    "git",
    "media",
    "settings",
    "author",
    "archive",
    "client",
    "preview",
  ],
};
/** The browser runs these, so they may not touch Node. */
const PURE = ["model", "render", "browser"];

export default defineConfig(
  { ignores: ["dist", "test/fixtures"] },
  js.configs.recommended,
  // Control characters are what many of our patterns exist to find.
  { rules: { "no-control-regex": "off", eqeqeq: "error" } },
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { imports },
    rules: { "imports/layers": ["error", MAY_IMPORT], "imports/no-cycle": "error" },
  },
  { files: ["src/service/**/*.ts"], rules: { "imports/no-cycle": "off" } },
  {
    files: PURE.map((folder) => `src/${folder}/**/*.ts`),
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "^node:", message: "The browser runs this file." }] },
      ],
    },
  },
);
