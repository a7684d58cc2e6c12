import { mkdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { git } from "../support/sandbox.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";

const TIME = "2026-03-02T10:15:00Z";
const TEXT = "Café “quoted”\nsecond line\n\nlast";
const CLEAN = {
  text: TEXT,
  "1=Ada": "https://ada.example/",
  "2=t": "Thé",
  "3=2026-03-02": TIME,
  "4=one": "urn:test:one",
};
const every = (change) =>
  Object.fromEntries(Object.entries(CLEAN).map(([name, content]) => [name, change(content)]));
const inDirectory = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, it]) => [`2026/03/02/a/${name}`, it]));
const { text, ...withoutText } = CLEAN;

describe("files as people save them", () => {
  let clean;
  beforeAll(() => {
    const site = createSite();
    site.push(inDirectory(CLEAN));
    clean = site.files();
  });

  it.each([
    ["a byte-order mark", every((it) => `\uFEFF${it}`)],
    ["UTF-16LE", every((it) => Buffer.from(`\uFEFF${it}\r\n`, "utf16le"))],
    ["UTF-16BE", every((it) => Buffer.from(`\uFEFF${it}`, "utf16le").swap16())],
    ["CRLF", every((it) => `${it}\n`.replaceAll("\n", "\r\n"))],
    ["CR", every((it) => it.replaceAll("\n", "\r"))],
    ["space around values", every((it) => `\n  ${it} \t\n\n`)],
    ["Text", { ...withoutText, Text: text }],
    ["text.txt", { ...withoutText, "text.txt": text }],
    [
      "strays",
      {
        ...CLEAN,
        ".DS_Store": "x",
        "Thumbs.db": "x",
        "3=2026-03-02~": "x",
        "text~": "x",
        "4=one.swp": "x",
        x_status_git_new: "x",
      },
    ],
    [
      "Windows-1252",
      { ...CLEAN, text: Buffer.from(text.replace("“", "\x93").replace("”", "\x94"), "latin1") },
      /^warning 2026\/03\/02\/a\/text: not UTF-8/,
    ],
    [
      "control characters",
      { ...CLEAN, text: `\x00${text}\x1B` },
      /^warning 2026\/03\/02\/a\/text: control characters/,
    ],
    [
      "terminal colours",
      every((it) => `\x1B[1;31m${it}\x1B(B\x1B[m`),
      /^warning 2026\/03\/02\/a\/1=Ada: control characters/,
    ],
  ])("%s gives the same site", (_, files, said = /^published/) => {
    const site = createSite();
    expect(site.push(inDirectory(files))).toMatch(said);
    expect(site.files()).toEqual(clean);
  });
});

describe("what cannot be published", () => {
  const BAD = [
    ["no-text", { text: null }, "no text. Add a file named text"],
    [
      "no-date",
      { "3=2026-03-02": null },
      "no date. Add a file 3=2026-03-02 holding a time such as 2026-03-02T10:15:00Z.",
    ],
    ["no-id", { "4=no-id": null }, "no identifier. Add a file"],
    ["empty-id", { "4=empty-id": "\n" }, "4=empty-id is empty. Write an IRI"],
    ["two-dates", { "3=2026-03-03": TIME }, "two date files, 3=2026-03-02 and 3=2026-03-03. Remove one"],
    ["two-authors", { "1=A": "", "1=B": "" }, "two author files"],
    ["two-texts", { "text.txt": "x" }, "two text files"],
    ["ambiguous", { "3=2026-03-02": "03/04/2022" }, 'bad date: 3=2026-03-02 holds "03/04/2022"'],
    ["version", { "0=x_status_git_2.0": "x_status_git_2.0" }, 'unknown format version "x_status_git_2.0"'],
    ["dots", { "4=dots": null, "4=..": "urn:x:y" }, 'the identifier ".." cannot be part of an address'],
    [
      "later",
      { "4=later": null, "4=good": "urn:x:z" },
      'the identifier "good" is already used by 2026/03/02/z',
    ],
    ["long-text", { text: "x".repeat(2 ** 20 + 1) }, "text is 1.1 MiB, over the limit of 1 MiB"],
    ["long-title", { "2=t": "x".repeat(2 ** 16 + 1) }, "2=t is 64.1 KiB, over the limit of 64 KiB"],
    ["link", { text: null }, "text is a symbolic link, which is never followed"],
  ];
  let site, said;
  beforeAll(() => {
    site = createSite();
    mkdirSync(join(site.work, "2026/03/02/link"), { recursive: true });
    site.commit(
      Object.assign(
        status("good", "2026-03-02T10:14:00Z", { directory: "2026/03/02/z", text: "x".repeat(2 ** 20) }),
        ...["2026/03/astray", "posts/a", "topic/t/a/b/c/astray"].map((directory) =>
          status("astray", TIME, { directory }),
        ),
        status("escape", TIME, { directory: "2026/03/02/\x1B[31m", files: { text: null } }),
        ...BAD.map(([id, files]) => status(id, TIME, { directory: `2026/03/02/${id}`, files })),
      ),
    );
    symlinkSync("../z/text", join(site.work, "2026/03/02/link/text"));
    git(site.work, "add", "--all");
    git(site.work, "update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},2026/03/02/module`);
    git(site.work, "commit", "--quiet", "--message", "Links");
    said = site.push();
  });

  it.each(BAD)("skips %s with its path, cause and fix", (id, _, message) => {
    expect(said).toContain(`skipped 2026/03/02/${id}: ${message}`);
  });

  it("skips a submodule, and statuses in the wrong place", () => {
    expect(said).toContain("skipped 2026/03/02/module: module is a submodule");
    for (const path of ["2026/03/astray", "posts/a", "topic/t/a/b/c/astray"])
      expect(said).toContain(`skipped ${path}: a status in the wrong place`);
  });

  it("publishes the rest, and sends no escape to the terminal", () => {
    expect(said).toContain(`published 1 new status (1 in all): ${PUBLIC_URL}/statuses/2026-03/good`);
    expect(said).not.toContain("\x1B");
  });

  it("mentions each skip again on a later push", () => {
    const skips = (output) => output.split("\n").filter((line) => line.startsWith("skipped"));
    expect(skips(site.asHook().stderr)).toEqual(skips(said));
    const later = site.push(status("new", "2027-01-01T00:00:00Z"));
    for (const [id] of BAD) expect(later).toContain(`skipped 2026/03/02/${id}:`);
  });
});

it("files a status under the month as written, and orders by instant, then identifier", () => {
  const site = createSite();
  site.push({
    ...status("late", "2022-08-31T22:44:00-07:00", { directory: "2031/01/01/x" }),
    ...status("b", "2022-08-10T12:00:00+02:00"),
    ...status("a", "2022-08-10T10:00:00"),
    ...status("C", "2022-08-10T10:00:00Z"),
    ...status("first", "2022-08-10T15:00:00+09:00"),
    ...status("september", "2022-09-01T01:00:00Z"),
  });
  expect(site.json("statuses/2022-08/index.jsonld").items.map((it) => it["@id"].split("/").pop())).toEqual([
    "first",
    "C",
    "a",
    "b",
    "late",
  ]);
  expect(
    site
      .json("statuses/index.json")
      .items.slice(0, 2)
      .map(({ id }) => id),
  ).toEqual(["urn:test:late", "urn:test:september"]);
});

it("refuses an attachment past 100 MiB, and one that could run script, and publishes the words", () => {
  const site = createSite();
  const files = {
    "x_status_git_media_1.mp4": Buffer.alloc(100 * 2 ** 20 + 1),
    "x_status_git_media_2.svg": "<svg/>",
  };
  const said = site.push(status("one", TIME, { files }));
  expect(said).toMatch(
    /media_1.mp4 is 100.1 MiB, over the limit.*\n.*media_2.svg: this type is not published.*\npublished 1 new/,
  );
  expect(site.has("attachments")).toBe(false);
});

it("reads a description that Notepad saved as .alt.txt", () => {
  const site = createSite();
  const files = { "x_status_git_media_1.mp3": "sound", "x_status_git_media_1.alt.txt": "Rain." };
  expect(site.push(status("one", TIME, { files }))).toMatch(/^published/);
  expect(site.json("statuses/2026-03/index.jsonld").items[0].attachment[0].description).toBe("Rain.");
});

it("warns when a status has the IRI of one in another month", () => {
  const site = createSite();
  site.push(status("old", "2026-02-02T10:15:00Z", { identifier: "urn:test:same" }));
  expect(site.push(status("new", TIME, { identifier: "urn:test:same" }))).toContain(
    "warning /statuses/2026-03/new: its IRI is also that of /statuses/2026-02/old",
  );
  expect(site.push(status("other", TIME))).not.toContain("warning");
});

it("sees an edit in either of two topic folders whose names read the same", () => {
  const site = createSite();
  site.commit(status("a", TIME, { topic: "café" }));
  renameSync(join(site.work, "topic/café"), Buffer.from(join(site.work, "topic/café"), "latin1"));
  site.push(status("b", TIME, { topic: "café" }));
  site.push(status("b", TIME, { topic: "café", text: "Edited." }));
  expect(site.json("topics/café/index.jsonld").items.map(({ content }) => content)).toEqual([
    expect.stringContaining("Status a."),
    expect.stringContaining("Edited."),
  ]);
});

it("uses what it can of a faulty site.json", () => {
  const site = createSite();
  expect(
    site.push({
      "site.json": '{"title": "Mine", "language": "not a tag", "publicUrl": "https://evil.example"}',
    }),
  ).toMatch(/skipped site.json: "language" is not valid.*\nwarning site.json: "publicUrl" is ignored/);
  expect(site.json("about/index.jsonld")).toMatchObject({
    "@id": PUBLIC_URL,
    title: "Mine",
    "@context": { "@language": "en" },
  });
  expect(site.push({ "site.json": '{\n"title": "Mine"\n"language": "de"}' })).toContain(
    "skipped site.json: not valid JSON on line 3 (comma expected)",
  );
  expect(site.json("about/index.jsonld").title).toBe("status.example");
});

it("gives each status its own author and its own warning, where their files hold the same", () => {
  const authors = [
    { "1=Ada": "https://shared.example/" },
    { "1=Ben": "https://shared.example/" },
    { "1=Ben": "no address" },
    { "1=Ben": "no address" },
  ];
  const site = createSite();
  const all = authors.map((files, n) => status(`n${n}`, TIME, { directory: `2026/03/02/n${n}`, files }));
  expect(site.push(Object.assign({}, ...all)).match(/n\d(?=\/1=Ben.*cannot be linked to)/g)).toEqual([
    "n2",
    "n3",
  ]);
  expect(JSON.parse(site.read("statuses/2026-03/index.jsonld")).items.map(({ creator }) => creator)).toEqual([
    { "@id": "https://shared.example/", name: "Ada" },
    { "@id": "https://shared.example/", name: "Ben" },
    { name: "Ben" },
    { name: "Ben" },
  ]);
});
