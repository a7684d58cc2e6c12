import { spawn, spawnSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const HOOK = join(ROOT, "dist/hook.js");
export const CLI = join(ROOT, "dist/cli.js");

const sandbox = realpathSync(mkdtempSync(join(tmpdir(), "status-git-test-")));
afterAll(() => rmSync(sandbox, { recursive: true, force: true }));

const INHERITED =
  /^(GIT_.*|PUBLIC_.*|BUILD_DIRECTORY|LIVE_BRANCH|LAYOUT|PERMALINKS|AFTER_PUBLISH|EDITOR|VISUAL|NODE_EXTRA_CA_CERTS)$/;

/** Nothing of the developer's own git setup or settings reaches a test. */
export const ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  GIT_CONFIG_GLOBAL: join(ROOT, "test/support/gitconfig"),
  GIT_TEMPLATE_DIR: "",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@status.example",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@status.example",
};

/** A new empty directory, removed when the test file ends. */
export function scratch() {
  return mkdtempSync(join(sandbox, "d"));
}

/** Runs a command to its end: `{ status, stdout, stderr, output }`. */
export function run(command, args, { env, ...options } = {}) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: Infinity,
    cwd: sandbox,
    env: { ...ENVIRONMENT, ...env },
    ...options,
  });
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return {
    status: result.status,
    stdout: result.stdout,
    stderr: result.stderr,
    output: result.stdout + result.stderr,
  };
}

/** Like `run`, without blocking servers in this process. The promise carries the process as `child`. */
export function start(command, args, { env, input = "", ...options } = {}) {
  const child = spawn(command, args, { cwd: sandbox, env: { ...ENVIRONMENT, ...env }, ...options });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name]?.setEncoding("utf8").on("data", (text) => (seen[name] += text));
  if (input !== null) child.stdin?.on("error", () => {}).end(input);
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status, signal) =>
      resolve({ status, signal, ...seen, output: seen.stdout + seen.stderr }),
    );
  });
  return Object.assign(ended, { child, seen });
}

/** Runs git, which must succeed, and returns its trimmed output. */
export function git(cwd, ...args) {
  const result = run("git", args, { cwd });
  if (result.status !== 0) throw new Error(`git ${args.join(" ")}: ${result.output}`);
  return result.stdout.trim();
}

export function cli(cwd, args, options) {
  return run(process.execPath, [CLI, ...args], { cwd, ...options });
}

/** Writes `{ path: content }` below `directory`. A null content removes the path. */
export function writeFiles(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(directory, name);
    if (content === null) {
      rmSync(path, { recursive: true, force: true });
    } else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
  }
}

/** Every file below `directory`, as `{ path: content }`. */
export function readFiles(directory, encoding = "utf8") {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name));
  return Object.fromEntries(
    files.sort().map((path) => [relative(directory, path), readFileSync(path, encoding)]),
  );
}
