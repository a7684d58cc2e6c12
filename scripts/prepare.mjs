// Runs when npm installs from a clone or a git URL, and before it packs.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (command) => execSync(command, { stdio: ["ignore", "inherit", "inherit"] });

// With --global, npm prepares a git dependency without installing what its build needs.
if (!existsSync("node_modules/esbuild")) {
  run(
    "npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts --no-audit --no-fund",
  );
}
run("npm run --silent --global=false --location=project --prefix=. build");
run("npm run --silent --global=false --location=project --prefix=. build:types");
