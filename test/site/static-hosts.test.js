import { readFileSync, symlinkSync } from "node:fs";
import { extname, join } from "node:path";
import { expect, it } from "vitest";
import { MEDIA_TYPES } from "../../src/model/media";
import { findProgram } from "../support/programs.js";
import {
  CLI,
  git,
  HUGE_PAGES,
  readFiles,
  ROOT,
  run,
  scratch,
  start,
  writeFiles,
} from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { createSite, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const [GITHUB, OBJECT_STORE] = [
  ...readFileSync(join(ROOT, "docs/static-hosts.md"), "utf8").matchAll(/```sh\n(.*?)```/gs),
].map(([, it]) => it);

function withCommand() {
  const bin = scratch();
  symlinkSync(CLI, join(bin, "status-git"));
  return { PATH: `${bin}:${process.env.PATH}` };
}

it("publishes by the manual's recipe for GitHub Pages, which keeps a custom domain", () => {
  const [root, host, website] = [scratch(), scratch(), scratch()];
  git(host, "init", "--quiet", "--bare");
  const env = withCommand();
  expect(run("sh", ["-ec", GITHUB.replace(/git@github\S+/, host)], { cwd: root, env })).toMatchObject({
    status: 0,
  });
  expect(git(host, "show", "gh-pages:index.html")).toContain("<p>Hello, world.</p>");

  git(website, "clone", "--quiet", "--branch", "gh-pages", host, ".");
  writeFiles(website, { CNAME: "notes.example" });
  git(website, "add", "CNAME");
  git(website, "commit", "--quiet", "--message", "Create CNAME");
  git(website, "push", "--quiet");
  const work = join(root, "statuses");
  for (const args of [
    ["post", "Second."],
    ["delete", "last"],
  ]) {
    expect(cli(work, args).status).toBe(0);
    expect(git(host, "show", "gh-pages:CNAME")).toBe("notes.example");
  }
  expect(git(host, "log", "--format=%s", "gh-pages")).toMatch(/^Publish\nPublish\nCreate CNAME\n/);
  expect(run("git", ["grep", "Second", "gh-pages"], { cwd: host }).stdout).toBe("");

  writeFiles(work, { "static/CNAME": "mine.example" });
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--message", "Move");
  git(work, "push", "--quiet");
  expect(git(host, "show", "gh-pages:CNAME")).toBe("mine.example");
});

/** As much of S3 as a sync uses. `objects` holds them by key. */
async function startBucket(objects) {
  return startHttp(async (request, response) => {
    const key = decodeURIComponent(
      new URL(request.url, "http://localhost").pathname.replace(/^\/my-bucket\/?/, ""),
    );
    const { length } = Buffer.concat(await request.toArray());
    if (request.method === "PUT") objects.set(key, { type: request.headers["content-type"], length });
    if (request.method === "DELETE") objects.delete(key);
    if (request.method !== "GET") return response.end();
    // Dated long ago, so that every pass sends all that it is allowed to.
    const listed = [...objects]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(
        ([name, it]) =>
          `<Contents><Key>${name}</Key><Size>${it.length}</Size><LastModified>2001-01-01T00:00:00Z</LastModified></Contents>`,
      );
    response.end(`<ListBucketResult><IsTruncated>false</IsTruncated>${listed.join("")}</ListBucketResult>`);
  });
}

it("names every type of attachment in the manual's recipe for object stores", () => {
  for (const [extension, type] of MEDIA_TYPES) expect(OBJECT_STORE).toContain(` *.${extension}=${type} `);
});

it.skipIf(!findProgram("aws"))(
  "sends each file with its type by that recipe, and deletes what is gone",
  async () => {
    const site = createSite();
    site.commit({
      ...status("a", "2026-03-01T00:00:00Z", { files: { "x_status_git_media_1.webp": "x" } }),
      "static/a.txt": "x",
    });
    site.deliver();
    const objects = new Map([["attachments/gone.png", { length: 1 }]]);
    // Without guessing, a type can only come from the recipe.
    const recipe = OBJECT_STORE.replace("status.git", "site.git").replace(
      "aws s3 sync",
      `aws --endpoint-url ${await startBucket(objects)} s3 sync --no-guess-mime-type`,
    );
    const account = {
      AWS_ACCESS_KEY_ID: "test",
      AWS_SECRET_ACCESS_KEY: "test",
      AWS_DEFAULT_REGION: "us-east-1",
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_CONFIG_FILE: "/dev/null",
      no_proxy: "127.0.0.1",
    };
    // `aws` starts once for each type, and collecting garbage slows each start.
    const python = { PYTHONMALLOC: "malloc", PYTHONPATH: scratch() };
    writeFiles(python.PYTHONPATH, { "sitecustomize.py": "import gc; gc.disable()" });
    expect(
      await start("sh", ["-ec", recipe], {
        cwd: site.root,
        env: { ...withCommand(), ...account, ...HUGE_PAGES, ...python },
      }),
    ).toMatchObject({ status: 0, stderr: "" });

    expect([...objects.keys()].sort()).toEqual(Object.keys(readFiles(site.publicDirectory)).sort());
    const kinds = [...objects].map(
      ([key, { type }]) =>
        `${["statuses.json", "all.json", "robots.txt"].includes(key) ? key : extname(key) || key} ${type}`,
    );
    expect([...new Set(kinds)].sort()).toEqual([
      ".atom application/atom+xml",
      ".css text/css",
      ".html text/html",
      ".json application/json",
      ".jsonld application/ld+json",
      ".nojekyll undefined",
      ".rss application/rss+xml",
      ".svg image/svg+xml",
      ".txt undefined",
      ".webp image/webp",
      ".xhtml application/xhtml+xml",
      ".xml application/xml",
      "all.json application/feed+json",
      "robots.txt text/plain",
      "statuses.json application/feed+json",
    ]);
  },
);
