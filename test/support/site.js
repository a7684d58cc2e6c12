import { createHash } from "node:crypto";
import { appendFileSync, copyFileSync, cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import {
  git,
  HOOK,
  HUGE_PAGES,
  inShell,
  lastingScratch,
  readFiles,
  run,
  scratch,
  writeFiles,
} from "./sandbox.js";
import { runWarm, writeRelay } from "./warm.js";

export const PUBLIC_URL = "https://status.example";

/** The files of one status, as `{ path: content }`. `files` adds to them, or drops one with null. */
export function status(id, created, { text = `Status ${id}.`, topic, directory, identifier, files } = {}) {
  const hash = createHash("md5").update(id).digest("hex");
  directory ??= topic
    ? `topic/${topic}/${[...hash.slice(0, 4)].join("/")}/${hash.slice(4)}`
    : `${created.slice(0, 10).replaceAll("-", "/")}/${hash.slice(0, 8)}`;
  const all = {
    text,
    [`3=${created.slice(0, 10)}`]: `${created}\n`,
    [`4=${id}`]: `${identifier ?? `urn:test:${encodeURIComponent(id)}`}\n`,
    ...files,
  };
  return Object.fromEntries(Object.entries(all).map(([name, content]) => [`${directory}/${name}`, content]));
}

const COMMIT = "git add --all && git commit --quiet --allow-empty --message Change";

/** Copies in the code cache that the hook would write on its first run. */
function seedCompiledCode(buildDirectory) {
  mkdirSync(buildDirectory, { mode: 0o755 });
  copyFileSync(inject("compiledHook"), join(buildDirectory, "status-git-code"));
}

const emptyPairs = new Map();

/** A directory with an empty bare repository and an empty clone, made once in each worker. */
function emptyPair(initArguments) {
  if (!emptyPairs.has(String(initArguments))) {
    const root = lastingScratch();
    for (const where of [["--bare", "site.git"], ["work"]])
      git(root, "init", "--quiet", "--initial-branch=live", ...initArguments, ...where);
    emptyPairs.set(String(initArguments), root);
  }
  return emptyPairs.get(String(initArguments));
}

/**
 * Creates an author's clone, and a bare repository whose post-receive hook runs the built hook in a warm process. With
 * `cold`, the built file is the hook itself, and each run is a new process.
 */
export function createSite({ config = {}, initArguments = [], cold = false } = {}) {
  const root = scratch();
  const [bare, work, publicDirectory] = ["site.git", "work", "public"].map((name) => join(root, name));
  cpSync(emptyPair(initArguments), root, { recursive: true });
  // Write the config file directly, which saves five `git config` processes.
  const settings = Object.entries({ publicDirectory, publicUrl: PUBLIC_URL, ...config });
  appendFileSync(
    join(bare, "config"),
    `[status]\n${settings.map(([name, it]) => `${name} = ${JSON.stringify(it)}\n`).join("")}`,
  );
  appendFileSync(
    join(work, ".git/config"),
    `[remote "origin"]\nurl = ${JSON.stringify(bare)}\nfetch = +refs/heads/*:refs/remotes/origin/*\n`,
  );
  mkdirSync(join(bare, "hooks"), { recursive: true });
  if (cold) copyFileSync(HOOK, join(bare, "hooks/post-receive"));
  else writeRelay(join(bare, "hooks/post-receive"), HOOK);

  seedCompiledCode(join(bare, "status-build"));
  const inClone = (line) => inShell(work, line);
  const runHook = (nodeFlags, args, { env, input }) =>
    cold || nodeFlags.length > 0
      ? run(process.execPath, [...nodeFlags, HOOK, ...args], {
          cwd: bare,
          env: { ...HUGE_PAGES, ...env },
          input,
        })
      : runWarm(HOOK, args, { cwd: bare, env, input });

  const site = {
    root,
    bare,
    work,
    publicDirectory,
    commit(files = {}) {
      writeFiles(work, files);
      inClone(COMMIT);
    },
    /** Commits `files`, pushes, and returns what the pusher saw, without git's "remote:". */
    push(files) {
      if (files) writeFiles(work, files);
      const result = inClone(`${files ? `${COMMIT} 2>&1 && ` : ""}git push --quiet --force origin live`);
      return result.stderr.replace(/^remote: | +$/gm, "");
    },
    byHand: (args = [], env = {}) => runHook([], args, { env }),
    /** Runs the hook as git would after a push to the live branch. */
    asHook: (env = {}, nodeFlags = []) =>
      runHook(nodeFlags, [], { env: { GIT_DIR: ".", ...env }, input: "a b refs/heads/live\n" }),
    /** Moves the live branch to the clone's tip, without running the hook. */
    deliver: () => git(bare, "fetch", "--quiet", "--force", work, "live:live"),
    files: () => readFiles(publicDirectory, "latin1"),
    /** The files of a first build of the same commit and settings. */
    freshFiles() {
      const elsewhere = scratch();
      seedCompiledCode(join(elsewhere, "build"));
      const { status, output } = runWarm(HOOK, ["--public-directory", join(elsewhere, "public")], {
        cwd: bare,
        env: { BUILD_DIRECTORY: join(elsewhere, "build") },
      });
      if (status !== 0) throw new Error(output);
      return readFiles(join(elsewhere, "public"), "latin1");
    },
    has: (path) => existsSync(join(publicDirectory, path)),
    read: (path) => readFileSync(join(publicDirectory, path), "utf8"),
    json: (path) => JSON.parse(site.read(path)),
  };
  return site;
}

/** `count` statuses an hour apart, the last at `end`. */
export function manyStatuses(count, end, options = () => ({})) {
  const at = (index) =>
    new Date(Date.parse(end) - (count - 1 - index) * 3_600_000).toISOString().replace(".000", "");
  const files = Array.from({ length: count }, (_, index) => status(`n${index}`, at(index), options(index)));
  return Object.fromEntries(files.flatMap(Object.entries));
}
