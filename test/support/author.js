import { chmodSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cli, git, scratch } from "./sandbox.js";
import { createSite, PUBLIC_URL } from "./site.js";

let start;

/** Gives `site` the commit that the first such site was given. */
function copyStart(site, files) {
  if (!start) (start = createSite()).push(files);
  const filter = (path) => !/\/(?:config|hooks|status-build)$/.test(path);
  cpSync(start.root, site.root, { recursive: true, filter });
}

/** A site whose clone has one commit, with the command bound to it. */
export function createAuthor(options) {
  const site = createSite(options);
  const files = { "site.json": '{"title": "Notes"}' };
  if (options) site.push(files);
  else copyStart(site, files);
  const command = (args, runOptions) => cli(site.work, args, runOptions);
  return {
    ...site,
    command,
    /** Runs a command that must succeed, and gives its trimmed standard output. */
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

/** The path of a new shell script. */
export function script(body) {
  const path = join(scratch(), "script");
  writeFileSync(path, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
  return path;
}
