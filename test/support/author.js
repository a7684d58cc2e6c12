import { chmodSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { git, lastingScratch, scratch } from "./sandbox.js";
import { createSite, PUBLIC_URL } from "./site.js";
import { cli } from "./warm.js";

const SITE_JSON = { "site.json": '{"title": "Notes"}' };
const starts = new Map();

/** Pushes `files` once per worker, and copies the result into later sites with the same `files`. */
function copyStart(site, files) {
  if (!starts.has(files)) {
    const first = createSite();
    for (const pushed of [SITE_JSON, files].filter(Boolean)) first.push(pushed);
    starts.set(files, lastingScratch());
    const filter = (path) => !/\/(?:config|hooks|status-build)$/.test(path);
    cpSync(first.root, starts.get(files), { recursive: true, filter });
  }
  cpSync(starts.get(files), site.root, { recursive: true });
}

/** A site whose clone has one commit, and a second with any `files`, with the command bound to it. */
export function createAuthor(options, files) {
  const site = createSite(options);
  if (options) site.push(SITE_JSON);
  else copyStart(site, files);
  const command = (args, runOptions) => cli(site.work, args, { env: options?.env, ...runOptions });
  return {
    ...site,
    command,
    /** Runs a command that must succeed, and returns its trimmed standard output. */
    ok(args, runOptions) {
      const { status, stdout, output } = command(args, runOptions);
      if (status !== 0) throw new Error(output);
      return stdout.trim();
    },
    /** The published JSON-LD of the status at `permalink`. */
    node(permalink) {
      const document = `${decodeURIComponent(permalink.slice(PUBLIC_URL.length + 1).replace(/\/[^/]+$/, ""))}/index.jsonld`;
      return site.has(document) ? site.json(document).items.find((it) => it["@id"] === permalink) : undefined;
    },
    cloneElsewhere() {
      const clone = join(scratch(), "clone");
      git(site.root, "clone", "--quiet", site.bare, clone);
      return clone;
    },
  };
}

/** Writes a shell script, and returns its path. */
export function script(body) {
  const path = join(scratch(), "script");
  writeFileSync(path, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
  return path;
}
