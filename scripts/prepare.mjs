// Runs when npm installs from a clone or a git URL, and before it packs.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

const {
  npm_config_global: isGlobal,
  npm_config_global_prefix: prefix,
  _PACOTE_NO_PREPARE_: isInnerRun,
} = process.env;
const isTemporaryClone = basename(process.cwd()).startsWith("git-clone");

function npm(command) {
  execSync(`npm --global=false --location=project --prefix=. ${command}`, {
    stdio: ["ignore", "inherit", "inherit"],
  });
}

// For `npm install --global GIT_URL`, npm prepares its temporary clone with a second install that is
// global too. That one fetches no build tools, and puts a link to the doomed clone where the package is to go.
// It also spoils dependencies that are being unpacked there, which is why package.json bundles them.
// The test tools warn of a Node before 20.19, which does not concern someone who only installs.
if (!existsSync("node_modules/esbuild"))
  npm("ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
if (isGlobal && prefix && !isInnerRun && isTemporaryClone) {
  const target = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/status-git");
  if (
    existsSync(target) &&
    lstatSync(target).isSymbolicLink() &&
    realpathSync(target) === realpathSync(".")
  ) {
    unlinkSync(target);
    mkdirSync(target);
  }
}

// npm prepares its temporary clone twice.
if (!isTemporaryClone || !existsSync("dist/types")) {
  npm("run --silent build");
  npm("run --silent build:types");
}
