import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { versionFiles } from "../../src/author/statuses/version-files";
import { script } from "../support/author.js";
import { png } from "../support/images.js";
import { git, HOOK, readFiles, run, writeFiles } from "../support/sandbox.js";
import { createSite, manyStatuses, status } from "../support/site.js";

const TIMES = [
  "2025-12-31T23:30:00-08:00",
  "2026-01-01T00:10:00Z",
  "2026-01-15T12:00:00Z",
  "2026-02-10T12:00:00Z",
  "2026-02-10T12:00:00+01:00",
  "2026-04-01T00:00:00Z",
];
const DIRECTORIES = [
  "2025/12/31/a",
  "2026/01/01/a",
  "2026/01/01/b",
  "2026/01/20/a",
  "2026/02/10/a",
  "2026/02/10/b",
  "topic/x/0/0/0/0/a",
  "topic/x/f/0/0/0/a",
  "topic/é y/0/0/0/0/a",
  "topic/e\u0301 y/0/0/0/0/a",
  "misplaced/a",
];
const pick = (...values) => fc.constantFrom(...values);

const VERSIONS = Object.fromEntries(
  versionFiles(
    {
      content: png(3, 2),
      versions: [1, 2].map((width) => ({ width, height: 1, extension: "webp", content: `${width} wide` })),
    },
    1,
  ),
);

const writing = fc
  .record({
    directory: pick(...DIRECTORIES),
    id: pick("a", "b", "c", "d", "page", "index"),
    created: pick(...TIMES),
    text: pick("One.", "Two <https://l.example>", ',{"@id":"three"}'),
    identifier: pick(undefined, "urn:test:shared"),
    files: pick(
      {},
      {},
      { "2=t": "Title" },
      { "x_status_git_media_1.png": png(3, 2) },
      { "x_status_git_media_1.png": png(3, 2), ...VERSIONS },
      { "x_status_git_media_1.png": png(4, 2), ...VERSIONS },
      { text: null },
      { visibility: "unlisted" },
      { visibility: "unlisted", "x_status_git_media_1.png": png(3, 2) },
    ),
  })
  .map(({ id, created, ...options }) => ({
    files: { [options.directory]: null, ...status(id, created, options) },
  }));
const removal = pick(...DIRECTORIES, "topic", "2026/01", "static", "templates", "pages").map((path) => ({
  files: { [path]: null },
}));
const restyling = pick(
  { "site.json": '{"title": "A"}' },
  { "site.json": null },
  { "templates/credits.html": "mine" },
  { "templates/style.css": "p { color: red }" },
  { "pages/now.txt": "Now." },
  { "pages/about.txt": "Me." },
  { "static/a/b.txt": "1" },
  { "static/a/b.txt": "2" },
  { "status.html": "shell" },
).map((files) => ({ files }));
const upheaval = pick(
  { rewind: true },
  { config: ["status.layout", "static"] },
  { config: ["status.layout", "routed"] },
  { config: ["status.permalinks", "short"] },
  { config: ["status.publicUrl", "https://b.example/c"] },
);
const step = fc.oneof(
  { weight: 10, arbitrary: writing },
  { weight: 4, arbitrary: removal },
  { weight: 3, arbitrary: restyling },
  { weight: 2, arbitrary: upheaval },
);

function directoriesOf(site) {
  return readdirSync(site.publicDirectory, { recursive: true }).filter((it) =>
    statSync(join(site.publicDirectory, it)).isDirectory(),
  );
}

function expectFresh(site) {
  const files = site.files();
  expect(files).toEqual(site.freshFiles());
  expect(
    directoriesOf(site).filter((it) => !Object.keys(files).some((path) => path.startsWith(`${it}/`))),
  ).toEqual([]);
}

function stamps(site) {
  const stampOf = (path) =>
    ["ino", "mtimeNs"].map((key) => statSync(join(site.publicDirectory, path), { bigint: true })[key]).join();
  return Object.entries(site.files()).map(([path, content]) => ({ path, content, stamp: stampOf(path) }));
}

it.each([1, 2, 3, 4])(
  "equals a fresh build after any history, and leaves unchanged files alone (seed %i)",
  (seed) => {
    const site = createSite();
    site.push(manyStatuses(8, "2026-01-15T15:00:00Z"));
    for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 3 }), { seed, numRuns: 14 })) {
      const before = new Map(stamps(site).map((it) => [it.path, it]));
      for (const { files, config, rewind } of steps) {
        if (config) git(site.bare, "config", ...config);
        if (rewind) run("git", ["reset", "--quiet", "--hard", "HEAD~2"], { cwd: site.work });
        site.commit(files);
      }
      const rewinds = steps.some(({ rewind }) => rewind);
      if (rewinds) {
        site.deliver();
        git(site.bare, "gc", "--quiet", "--prune=now");
      }
      expect(site.push(rewinds ? {} : undefined)).not.toContain("error");
      expectFresh(site);
      const rewritten = stamps(site).filter(
        ({ path, content, stamp }) =>
          before.get(path)?.content === content && before.get(path).stamp !== stamp,
      );
      expect(rewritten.map(({ path }) => path)).toEqual([]);
    }
  },
);

it.each(["routed", "static"])("moves statuses between the pages of a long topic (%s)", (layout) => {
  const site = createSite({ config: { layout } });
  const early = status("early", "2020-01-01T00:00:00Z", { topic: "long" });
  site.push(manyStatuses(300, "2026-03-01T00:00:00Z", () => ({ topic: "long" })));
  site.push(early);
  expect(site.has("topics/long/page/2/index.html")).toBe(true);
  expectFresh(site);
  site.push(Object.fromEntries(Object.keys(early).map((path) => [path, null])));
  expect(site.has("topics/long/page")).toBe(false);
  expectFresh(site);
});

const ACROSS_DECADES = [
  "1999-12-31T23:30:00-08:00",
  "2000-01-01T00:10:00Z",
  "2009-12-15T12:00:00Z",
  "2010-01-15T12:00:00Z",
  "2026-03-01T00:00:00Z",
];

it.each([1, 2])("equals a fresh build as decades come, change and go (seed %i)", (seed) => {
  const directory = pick("1999/12/31/a", "2000/01/01/a", "2009/12/15/a", "2010/01/15/a", "2026/03/01/a");
  const files = pick({}, { x_status_git_reply: "urn:test:a" }, { x_status_git_moved: "/statuses/2000-01/b" });
  const writing = fc
    .record({ directory, id: pick("a", "b"), created: pick(...ACROSS_DECADES), files })
    .map(({ id, created, ...options }) => ({
      [options.directory]: null,
      ...status(id, created, { ...options, identifier: `urn:test:${id}` }),
    }));
  const change = fc.oneof(
    { weight: 2, arbitrary: writing },
    directory.map((path) => ({ [path]: null })),
  );
  const site = createSite();
  site.push({ "site.json": '{"pinned": ["urn:test:b"]}' });
  for (const changes of fc.sample(change, { seed, numRuns: 14 })) {
    expect(site.push(changes)).not.toContain("error");
    expectFresh(site);
  }
});

it.each([
  [1, "routed"],
  [2, "static"],
  [3, "routed"],
])("equals a fresh build as statuses are unlisted and listed again (seed %i, %s)", (seed, layout) => {
  const picture = { "x_status_git_media_1.png": png(3, 2) };
  const statuses = [
    ["a", "1999-12-01T00:00:00Z", { files: { x_status_git_moved: "/statuses/2026-03/old" } }],
    ["b", "2026-02-01T00:00:00Z", { files: { x_status_git_reply: "urn:test:a" } }],
    ["c", "2026-03-01T00:00:00Z", { files: picture }],
    ["d", "2026-03-02T00:00:00Z", { files: { ...picture, x_status_git_moved: "/statuses/1999-12/a" } }],
    [
      "e",
      "2026-03-03T00:00:00Z",
      { topic: "e\u0301", files: { ...picture, x_status_git_reply: "urn:test:b" } },
    ],
  ].map(([id, created, options]) => status(id, created, { text: `#all #${id}`, ...options }));
  const change = fc.tuple(
    pick(...statuses),
    pick("unlisted", "unlisted", "unlisted", "public", "public", "direct"),
  );
  const site = createSite({ config: { layout } });
  site.push(Object.assign({ "site.json": '{"pinned": ["urn:test:b"]}' }, ...statuses));
  for (const changes of fc.sample(fc.array(change, { minLength: 1, maxLength: 3 }), { seed, numRuns: 14 })) {
    const files = changes.map(([files, value]) => [`${dirname(Object.keys(files)[0])}/visibility`, value]);
    expect(site.push(Object.fromEntries(files))).not.toContain("error");
    expectFresh(site);
  }
});

it("joins the decades into the archive that an owner's copy of its template draws whole", () => {
  const site = createSite();
  for (const [index, created] of ACROSS_DECADES.entries()) site.push(status(`n${index}`, created));
  const joined = site.read("statuses/index.html");
  expect(joined.match(/(?<=<h2>)\d+/g)).toEqual(["2026", "2010", "2009", "2000", "1999"]);
  expect(JSON.parse(site.read("statuses/index.jsonld")).months.map(({ updated }) => updated)).toEqual(
    ACROSS_DECADES,
  );
  const template = readFileSync("templates/statuses.html", "utf8");
  site.push({ "templates/statuses.html": `${template}{{years.length}} years` });
  expect(site.read("statuses/index.html").replace("5 years", "")).toBe(joined);
  expect(site.read("statuses/index.html")).toContain("5 years");
});

it("goes on naming a skipped status of a decade that a push leaves alone", () => {
  const site = createSite();
  site.push({
    ...status("twin", "1999-01-01T00:00:00Z"),
    ...status("twin", "1999-01-02T00:00:00Z"),
    ...status("between", "2009-01-01T00:00:00Z"),
  });
  expect(site.push(status("new", "2026-03-01T00:00:00Z"))).toContain("is already used by 1999/01/01");
});

it("leaves no trace of a deleted status", () => {
  const site = createSite();
  const secret = status("regretted", "2026-02-15T00:00:00Z", {
    files: { "x_status_git_media_1.mp3": "regretted" },
  });
  site.push({ ...status("a", "2026-01-01T00:00:00Z"), ...secret, ...status("b", "2026-03-01T00:00:00Z") });
  site.push({ "2026/02": null });
  expect(JSON.stringify(site.files())).not.toMatch(/regretted|2026-02/);
  expect(JSON.stringify(readFiles(join(site.bare, "status-build")))).not.toContain("regretted");
});

/** Unpacks the server's repository, and takes the named objects out of it. */
function removeObjects({ bare }, names) {
  const unpack =
    'for pack in objects/pack/*.pack; do [ -e "$pack" ] && mv "$pack" p && rm -f objects/pack/* && git unpack-objects -q <p; done';
  git(bare, "repack", "-adq");
  run("sh", ["-c", unpack], { cwd: bare });
  for (const object of git(bare, "rev-parse", ...names).split("\n"))
    rmSync(join(bare, "objects", object.slice(0, 2), object.slice(2)));
}

it("reads only the directories that a push needs", () => {
  const site = createSite();
  site.push({ ...status("old", "2020-01-01T00:00:00Z"), ...manyStatuses(60, "2026-03-20T00:00:00Z") });
  site.commit(status("new", "2026-03-21T00:00:00Z"));
  site.deliver();
  // Reading any other status would now fail.
  removeObjects(site, ["live:2020/01/01", "live:2026/03/19"]);
  const trace = join(site.root, "trace");
  expect(site.asHook({ GIT_TRACE: trace }).stdout).toContain("published 1 new status (62 in all)");
  expect(readFileSync(trace, "utf8")).not.toContain("ls-tree");
});

it("works with a git that cannot be asked for a size alone", () => {
  const site = createSite();
  const older = script(
    `case "$*" in *--batch-command*) exit 129 ;; esac\nPATH='${process.env.PATH}' exec git "$@"`,
  );
  renameSync(older, join(dirname(older), "git"));
  site.push({ "site.json": '{"title": "Older"}', ...status("one", "2026-03-20T00:00:00Z") });
  site.commit(status("two", "2026-03-21T00:00:00Z"));
  site.deliver();
  expect(site.asHook({ PATH: `${dirname(older)}:${process.env.PATH}` }).stdout).toContain(
    "published 1 new status (2 in all)",
  );
  expect(site.files()).toEqual(site.freshFiles());
});

it("reads one status of a long topic in any script, and only its pages are made again", () => {
  const site = createSite();
  site.push(manyStatuses(305, "2026-03-20T00:00:00Z", () => ({ topic: "庭" })));
  const added = status("new", "2026-03-21T00:00:00Z", { directory: "topic/庭/0/0/0/0/new" });
  site.commit(added);
  site.deliver();
  writeFileSync(join(site.publicDirectory, "topics/庭/n3.page.html"), "untouched");
  const fresh = site.freshFiles();
  removeObjects(site, [`live:${dirname(Object.keys(status("n3", "", { topic: "庭" }))[0])}`]);
  expect(site.asHook().stdout).toContain("published 1 new status (306 in all)");
  expect(site.files()).toEqual({ ...fresh, "topics/庭/n3.page.html": "untouched" });
});

it("names what changed even when git has pruned the tree that was published", () => {
  const site = createSite();
  site.push({ ...status("kept", "2026-01-01T00:00:00Z"), ...status("gone", "2020-01-01T00:00:00Z") });
  writeFiles(site.work, { 2020: null });
  git(site.work, "commit", "--quiet", "--all", "--amend", "--no-edit");
  site.deliver();
  git(site.bare, "gc", "--quiet", "--prune=now");
  expect(site.asHook().stdout).toBe("removed 1 status (1 in all)\n");
  expectFresh(site);
});

it("names a new status, and no other, in a push that rebuilds everything", () => {
  const site = createSite();
  site.push(status("old", "2026-01-01T00:00:00Z"));
  git(site.bare, "config", "status.layout", "static");
  expect(site.push(status("new", "2026-01-02T00:00:00Z"))).toMatch(
    /^published 1 new status \(2 in all\): \S+\/new\n$/,
  );
});

it("rebuilds everything once the hook is upgraded", () => {
  const site = createSite();
  site.push(manyStatuses(5, "2026-03-20T00:00:00Z"));
  const program = readFileSync(HOOK, "utf8");
  const [, buildId] = /buildId = "(\w+)"/.exec(program);
  writeFileSync(
    join(site.bare, "hooks/post-receive"),
    program.replaceAll(buildId, "0".repeat(buildId.length)).replaceAll("colophon", "upgraded"),
  );
  site.push({});
  expect(site.read("statuses/2026-03/n2.page.html")).toContain('<footer class="upgraded"');
});
