import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Keeps a folder pure, so that the browser can run it too. */
function mayImportOnly(folder, ...others) {
  const allowed = others.length > 0 ? `(?!(${others.join("|")})/)` : "";
  const pattern = { regex: `^(node:|\\.\\./${allowed})`, message: "See docs/architecture.md." };
  return {
    files: [`src/${folder}/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
  };
}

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
  mayImportOnly("model"),
  mayImportOnly("render", "model"),
  mayImportOnly("browser", "model", "render"),
);
