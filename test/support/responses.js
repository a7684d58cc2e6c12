import { git, run, scratch, writeFiles } from "./sandbox.js";

export const RESPONSES_REF = "refs/status-git/responses";

/** Pushes a commit that holds just `files` to the ref of the responses, and returns what the hook said. */
export function pushResponses(site, files) {
  const work = scratch();
  writeFiles(work, files);
  git(work, "init", "--quiet");
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--allow-empty", "--message", "Responses");
  return run("git", ["push", "--quiet", "--force", site.bare, `HEAD:${RESPONSES_REF}`], { cwd: work }).stderr;
}

/** The file of one approved response to the test status `to`. */
export function response(id, to, published, { kind = "reply", name = "Bob", text = `Status ${id}.` } = {}) {
  const author = {
    account: "https://b.example/u/bob",
    handle: "@bob@b.example",
    name,
    url: "https://b.example/@bob",
  };
  const addresses = { source: `https://b.example/notes/${id}`, url: `https://b.example/@bob/${id}` };
  const stored = {
    version: 1,
    kind,
    via: "activitypub",
    status: `urn:test:${to}`,
    ...addresses,
    author,
    published,
    text,
  };
  return { [`${id}.json`]: JSON.stringify(stored) };
}
