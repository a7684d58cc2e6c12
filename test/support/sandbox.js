import { execFileSync, spawn, spawnSync } from "node:child_process";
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
import { inject } from "vitest";
import { shellWord } from "../../src/model/shell";
import { afterFile } from "./after-file.js";
import { HUGE_PAGES, KEEP_MEMORY } from "./allocator.mjs";
import { Resident } from "./resident.js";

export { HUGE_PAGES };

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const HOOK = join(ROOT, "dist/hook.js");
export const CLI = join(ROOT, "dist/cli.js");

let sandboxOfFile;

function sandbox() {
  if (!sandboxOfFile) {
    sandboxOfFile = realpathSync(mkdtempSync(join(tmpdir(), "status-git-test-")));
    afterFile(() => {
      // Node 20 removes a tree in JavaScript, which is slow for thousands of files.
      execFileSync("rm", ["-rf", sandboxOfFile]);
      sandboxOfFile = undefined;
    });
  }
  return sandboxOfFile;
}

const INHERITED =
  /^(GIT_.*|PUBLIC_.*|FORMER_URLS|BUILD_DIRECTORY|LIVE_BRANCH|LAYOUT|PERMALINKS|AFTER_PUBLISH|SERVICE_PORT|NOTIFY_COMMAND|XSLT|EDITOR|VISUAL|NODE_EXTRA_CA_CERTS)$/;

/** Nothing of the developer's own git setup, language or settings reaches a test. */
export const ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  CODE_CACHE: inject("runDirectory"),
  ...KEEP_MEMORY,
  GIT_CONFIG_GLOBAL: join(ROOT, "test/support/gitconfig"),
  LC_ALL: "C",
  GIT_TEMPLATE_DIR: "",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@status.example",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@status.example",
};

/** A new empty directory, removed when the test file ends. */
export function scratch() {
  return mkdtempSync(join(sandbox(), "d"));
}

/** A new empty directory for what several files share, removed when the whole run ends. */
export function lastingScratch() {
  return mkdtempSync(join(inject("runDirectory"), "d"));
}

/** Runs a command to its end: `{ status, stdout, stderr, output }`. */
export function run(command, args, { env, ...options } = {}) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: Infinity,
    cwd: sandbox(),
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
  const child = spawn(command, args, { cwd: sandbox(), env: { ...ENVIRONMENT, ...env }, ...options });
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

let shell;

/** Runs a command that must succeed in a persistent shell, which spawns programs twice as fast as Node. */
export function inShell(cwd, line) {
  shell ??= new Resident(lastingScratch(), "sh", ["-c", "exec sh <&3 3<&-"], ENVIRONMENT);
  const redirections = `</dev/null >stdout 2>stderr 4>&-`;
  const result = shell.run(
    `cd ${shellWord(shell.home)}; { cd ${shellWord(cwd)} && ${line}; } ${redirections}; echo $? >&4\n`,
  );
  if (result.status !== 0) throw new Error(`${line}: ${result.output}`);
  return result;
}

/** Runs git, which must succeed, and returns its trimmed output. */
export function git(cwd, ...args) {
  return inShell(cwd, `git ${args.map(shellWord).join(" ")}`).stdout.trim();
}

/** Node's flags for a built program, with its compiled code kept from one test to the next. */
export const QUICK_START = ["--v8-pool-size=1", "--require", join(ROOT, "test/support/code-cache.cjs")];

/** The same flags, for programs that the tested one starts. */
export const QUICK_CHILDREN = { NODE_OPTIONS: QUICK_START.map((it) => JSON.stringify(it)).join(" ") };

/** Starts the built command as a process of its own. `cli` in warm.js costs less. */
export function coldCli(cwd, args, { env, ...options } = {}) {
  return start(process.execPath, [...QUICK_START, CLI, ...args], {
    cwd,
    env: { ...HUGE_PAGES, ...env },
    ...options,
  });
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
