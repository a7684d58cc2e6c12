import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { localDateTime } from "../../src/model/time";
import { folderOf, importing, statusesOf } from "../support/archives.js";
import { readFiles } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";
import { cli } from "../support/warm.js";

function exported(files) {
  const site = createSite();
  site.push(files);
  const directory = join(site.root, "notes.timestream");
  return { site, directory, result: cli(site.work, ["export", "timestreams", directory]) };
}

it("keeps a status unlisted, and warns that other programs will not", async () => {
  const { directory, result } = exported(
    status("a", "2026-01-01T00:00:00Z", { files: { visibility: "unlisted" } }),
  );
  expect(result.stderr).toContain("the export holds 1 unlisted status.");
  expect((await importing(directory)).statuses).toMatchObject([{ id: "a", visibility: "unlisted" }]);
});

it("reads another writer's day archive", async () => {
  const path = folderOf({
    "2020/05/01/120000Z-b.txt": "Second, see https://l.example/",
    "2020/05/01/120000Z-b.txt$self.attributes": `title="plain"; title*=UTF-8''%E2%82%AC%20rates`,
    "2020/05/01/120000Z-b.txt$describedby.json": '{"mood": "fine"}',
    "2020/05/01/120000Z-b.txt$enclosure.png": "png",
    "2020/05/01/120000Z-b.txt$enclosure.png.attributes": 'rel=x; title="A \\"cat\\"; asleep"',
    "2020/05/01/120000Z-a.html": "<p>First</p>",
    "2020/05/01/z.jpg": "jpeg",
    "2020/05/01/z.jpg$self.attributes": "title=Midnight",
    "2020/05/02/data.csv": "1,2",
    "2020/05/02/.DS_Store": "x",
    "2020/02/30/impossible.txt": "x",
  });
  const { statuses, stdout, work } = await importing(path);
  expect(statuses).toMatchObject([
    {
      created: "2020-05-01T00:00:00Z",
      title: "Midnight",
      text: "",
      attachments: [{ extension: "jpg", content: "jpeg" }],
    },
    { created: "2020-05-01T12:00:00Z", text: "First" },
    {
      title: "€ rates",
      text: 'Second, see <https://l.example/>="https://l.example/"',
      attachments: [{ description: 'A "cat"; asleep' }],
    },
  ]);
  expect(stdout).toContain("left out: 2\n");
  expect((await importing(path, [], work)).stdout).toContain("already there: 3");
});

it("writes posts in UTC, in order within a second, with titles as attributes", () => {
  const files = { "2=t": "Café", "x_status_git_media_1.png": "png", "x_status_git_media_1.alt": "A cat" };
  const { directory } = exported({
    ...status("z", "2026-02-28T23:30:00.1-07:00", { files }),
    ...status("a", "2026-03-01T06:30:00.9Z"),
  });
  expect(readFiles(join(directory, "2026/03/01"))).toEqual({
    "063000Z-1-z.txt": "Status z.\n",
    "063000Z-1-z.txt$describedby.json": expect.stringContaining('"created": "2026-02-28T23:30:00.1-07:00"'),
    "063000Z-1-z.txt$enclosure.png": "png",
    "063000Z-1-z.txt$enclosure.png.attributes": 'title="A cat"\n',
    "063000Z-1-z.txt$self.attributes": "title*=UTF-8''Caf%C3%A9\n",
    "063000Z-2-a.txt": "Status a.\n",
    "063000Z-2-a.txt$describedby.json": expect.stringContaining('"identifier": "urn:test:a"'),
  });
});

it("exits 1 when a status could not be exported, and never writes into a used directory", () => {
  const { site, directory, result } = exported({
    ...status("a", "2026-03-01T00:00:00Z"),
    ...status("b", "2026-03-01T00:00:00Z", { files: { text: null } }),
  });
  expect(result).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("exported 1 status"),
    stderr: expect.stringContaining("no text"),
  });
  expect(cli(site.work, ["export", "timestreams", directory]).stderr).toContain("is not empty");
});

it("imports the export of a site with no statuses", async () => {
  expect(await importing(exported({}).directory)).toMatchObject({ status: 0, statuses: [] });
});

it("keeps an edited export from naming paths of its own", async () => {
  const post = (name, fields) => ({
    [`2020/01/01/${name}.txt`]: "x",
    [`2020/01/01/${name}.txt$describedby.json`]: JSON.stringify({
      format: "x_status_git_1.0",
      id: name,
      identifier: `urn:x:${name}`,
      created: "2020-01-01",
      attachments: [],
      ...fields,
    }),
  });
  const files = {
    ...post("a", { id: "../../x" }),
    ...post("b", { topic: ".git" }),
    ...post("c", { author: { name: "a\nM 100644 inline x" } }),
    ...post("d", { topic: ".." }),
  };
  expect(await importing(folderOf(files))).toMatchObject({
    status: 1,
    statuses: [],
    stdout: expect.stringContaining("4 that could not be read"),
  });
});

const piece = fc.oneof(
  fc.string({ unit: "grapheme", maxLength: 3 }),
  fc.constantFrom(
    '"',
    "\\",
    "; title*=",
    "'",
    "%41",
    "$",
    "\n",
    "\n\n",
    " ",
    "https://bare.example",
    "<a:b>",
    "[a](b:c)",
  ),
);
const words = fc.array(piece, { maxLength: 6 }).map((parts) => `[${parts.join("")}]`);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: null });
const anyStatus = fc.record({
  id: fc.constantFrom("a", "A", "a b", "書", "#?%", "index", "x$y.txt", "a:b", "x.attributes", '"q"'),
  created: fc
    .tuple(fc.constantFrom(0, 500, 86_399_000, 2_678_400_000), fc.constantFrom(0, -420, 330))
    .map(([time, zone]) => localDateTime(1_640_995_200_000 + time, zone)),
  topic: fc.constantFrom(undefined, undefined, "t", "é y"),
  text: fc.oneof(words, fc.constant("Same.")),
  identifier: fc.constantFrom(undefined, "tag:書.example,2022:shared"),
  files: fc.record({
    "1=Dr: Who?": maybe(fc.constantFrom("", "https://a.example/")),
    "2=t": maybe(words),
    x_status_git_summary: maybe(words),
    x_status_git_reply: maybe(fc.constant("https://r.example/?a&b")),
    "x_status_git_media_2.png": fc.constant("two"),
    "x_status_git_media_2.alt": maybe(words),
    "x_status_git_media_1.png": fc.constant("one"),
  }),
});

it.each([1, 2, 3])(
  "gives the same statuses, topics and permalinks after export and import (seed %i)",
  async (seed) => {
    const placeOf = ({ id, topic, created }) => `${topic ?? created.slice(0, 7)}/${id}`;
    const [samples] = fc.sample(
      fc.uniqueArray(anyStatus, { minLength: 25, maxLength: 35, selector: placeOf }),
      { seed, numRuns: 1 },
    );
    const filesOf = ({ id, created, topic, files, ...rest }, index) => {
      const kept = Object.entries(files).filter(([name]) => index % 3 === 0 || !name.includes("media"));
      return status(id, created, {
        ...rest,
        files: Object.fromEntries(kept),
        directory: topic ? `topic/${topic}/0/0/0/0/${index}` : `2022/01/01/${index}`,
      });
    };
    const { site, directory } = exported(Object.assign({}, ...samples.map(filesOf)));
    const copy = createSite();
    const sorted = (statuses) => statuses.sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1));
    const { statuses } = await importing(directory, [], copy.work);
    expect(statuses).toHaveLength(samples.length);
    expect(sorted(statuses)).toEqual(sorted(await statusesOf(site.work)));
    copy.push();
    expect(copy.files()).toEqual(site.files());
  },
);

it("gives every attachment a name that is a related file, and keeps their order", async () => {
  const numbers = Array.from({ length: 11 }, (_, index) => String(index + 1));
  const files = Object.fromEntries(numbers.map((it) => [`x_status_git_media_${it}.png`, it]));
  const { directory } = exported(status("a", "2026-03-01T00:00:00Z", { files }));
  expect(Object.keys(readFiles(directory)).filter((name) => !/\$\w+\.\w+$/.test(name))).toEqual([
    "2026/03/01/000000Z-a.txt",
  ]);
  expect((await importing(directory)).statuses[0].attachments.map(({ content }) => content)).toEqual(numbers);
});

it("finds a day archive at any depth, and accounts for the files that are no posts", async () => {
  const root = "backup/old/sites/me.timestream";
  const { stdout } = await importing(
    folderOf({
      [`${root}/2020/05/01/a.txt`]: "Hello",
      [`${root}/2020/05/01/a.txt$describedby.json`]: "{}",
      [`${root}/2020/5/2/b.txt`]: "Misplaced",
      "backup/old/photos/2020/05/01/c.jpg": "jpeg",
    }),
  );
  expect(stdout).toMatch(/^imported 1 status\n.*\nleft out: 1\n {2}1 in files outside/);
  expect(stdout).toMatch(/photos\/ was not read[^]*a\.txt\$describedby\.json/);
});

it("leaves out what front matter marks as unpublished, and says that the rest of it is text", async () => {
  const post = (fields, fence = "---") => `${fence}\n${fields}\n${fence}\nWords.`;
  const hidden = [
    post("title: A\r\ndraft: true"),
    post('draft = "true"', "+++"),
    post("published: false"),
    post("Status: hidden"),
    post("password: secret"),
  ];
  const { statuses, output } = await importing(
    folderOf({
      ...Object.fromEntries(hidden.map((text, index) => [`2022/03/04/${index}.md`, text])),
      "2022/03/05/open.md": post("draft: false\npublished: 2022-03-05"),
      "2022/03/06/rule.md": "---\nOnly a rule.\n\ndraft: true\n---",
    }),
  );
  expect(statuses.map(({ id }) => id)).toEqual(["05-open", "06-rule"]);
  expect(output).toContain("5 marked as unpublished in front matter");
  expect(output).toContain("front matter stays in the text of 1 post, such as 2022/03/05/open.md");
});
