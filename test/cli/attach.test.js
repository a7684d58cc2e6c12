import { appendFileSync, copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { cleanAttachment, readFileToAttach } from "../../src/media/attach";
import { measure } from "../../src/media/measure";
import { createAuthor } from "../support/author.js";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { findProgram } from "../support/programs.js";
import { git, ROOT, run, scratch, writeFiles } from "../support/sandbox.js";

const MEDIA = join(ROOT, "test/fixtures/media");
const PLACE = [
  "-GPSLatitude=48.85",
  "-GPSLongitude=2.29",
  "-XMP:GPSLatitude=48.85",
  "-XMP:City=Hometown",
  "-IPTC:City=Hometown",
  "-Comment=Hometown",
];

const readAttachment = (path) => cleanAttachment(path, readFileToAttach(path));

function box(type, ...contents) {
  const whole = Buffer.concat([
    Buffer.from(`size${type}`, "latin1"),
    ...contents.map((it) => Buffer.from(it)),
  ]);
  whole.writeUInt32BE(whole.length);
  return whole;
}

describe.skipIf(!findProgram("exiftool"))("location data, as ExifTool writes and reads it", () => {
  const exiftool = (...args) => run(findProgram("exiftool"), args).stdout;
  const tagsOf = (path) => JSON.parse(exiftool("-json", "-n", path))[0];

  it.each([
    ["photo.jpg", 6],
    ["progressive.jpg", 8],
    ["photo.png", 6],
    ["photo.webp", 6],
    ["photo.avif"],
    ["photo.gif"],
  ])("is gone from %s before it is committed, and its orientation stays", (name, orientation) => {
    const [author, path] = [createAuthor(), join(scratch(), name)];
    copyFileSync(join(MEDIA, name), path);
    exiftool(
      "-overwrite_original",
      "-n",
      ...PLACE,
      ...(orientation ? [`-EXIF:Orientation=${orientation}`] : []),
      path,
    );
    if (name.endsWith(".jpg")) appendFileSync(path, "A phone's motion video, made in Hometown");
    const original = readFileSync(path);
    expect(tagsOf(path)).toMatchObject({ GPSLatitude: 48.85, City: "Hometown" });

    const [attachment] = author.node(author.ok(["post", "--attach", path, "--alt", "A gradient"])).attachment;
    const published = join(author.publicDirectory, new URL(attachment.url).pathname);
    const tags = tagsOf(published);
    expect(JSON.stringify(tags)).not.toMatch(/GPS|City/);
    expect(tags.Orientation).toBe(orientation);
    expect(readFileSync(published, "latin1")).not.toContain("Hometown");
    expect(git(author.work, "log", "--all", "--text", "--oneline", "-GHometown")).toBe("");
    expect(readFileSync(path)).toEqual(original);
    expect(attachment.description).toBe("A gradient");
    // Browsers turn a JPEG or a PNG, and ignore a WebP's orientation.
    expect([attachment.width, attachment.height]).toEqual(/jpg|png/.test(name) ? [8, 16] : [16, 8]);
  });
});

it.each(["photo.jpg", "progressive.jpg", "photo.png", "photo.webp", "photo.avif", "photo.gif"])(
  "leaves the picture in %s as it is",
  (name) => {
    expect(readAttachment(join(MEDIA, name)).content).toEqual(readFileSync(join(MEDIA, name)));
  },
);

it("blanks a video's location without moving its data", () => {
  const directory = scratch();
  const video = Buffer.concat([
    box("ftyp", "qt  "),
    box("moov", box("trak", box("tkhd", "turned")), box("udta", box("\xA9xyz", "+48.85+002.29/"))),
    box("mdat", "frames"),
  ]);
  writeFiles(directory, { "clip.MOV": video });
  const { extension, content } = readAttachment(join(directory, "clip.MOV"));
  expect([
    extension,
    content.indexOf("frames"),
    content.includes("turned"),
    content.includes("48.85"),
  ]).toEqual(["mov", video.indexOf("frames"), true, false]);
});

it.each([
  ["hvc1", true],
  ["dvh1", true],
  ["avc1", false],
])("links to the file of a video in %s, and warns if few browsers play it", (format, isWarned) => {
  const track = (name) =>
    box("trak", box("mdia", box("minf", box("stbl", box("stsd", "\0\0\0\0\0\0\0\x01", box(name, ""))))));
  const video = [box("ftyp", "qt  "), box("mdat", "hvc1"), box("moov", track("mp4a"), track(format))];
  const [author, directory] = [createAuthor(), scratch()];
  writeFiles(directory, { "clip.MOV": Buffer.concat(video) });
  const { stdout, stderr } = author.command(["post", "--attach", join(directory, "clip.MOV")]);
  expect(/warning: .*clip\.MOV is HEVC.*H\.264/.test(stderr)).toBe(isWarned);
  const { pathname } = new URL(author.node(stdout.trim()).attachment[0].url);
  expect(author.read("index.html")).toMatch(
    new RegExp(`<a [^>]*href="${pathname}"[^>]*>Download the file</a>`),
  );
});

it("goes by what a picture is, and refuses what it cannot clean or publish", () => {
  const [directory, jpeg] = [scratch(), readFileSync(join(MEDIA, "photo.jpg"))];
  writeFiles(directory, {
    "named.png": jpeg,
    "cut.jpg": jpeg.subarray(0, 30),
    "page.png": "<html>",
    "drawing.svg": "<svg/>",
  });
  const attach = (name) => () => readAttachment(join(directory, name));
  expect(attach("named.png")().extension).toBe("jpg");
  expect(attach("cut.jpg")).toThrow("it is damaged");
  expect(attach("page.png")).toThrow("not really image/png");
  expect(attach("drawing.svg")).toThrow("this type is not published");
  expect(attach("none.jpg")).toThrow("no such file");
});

it("pairs each --alt with its --attach", () => {
  const author = createAuthor();
  const args = [
    "--attach",
    join(MEDIA, "photo.png"),
    "--alt",
    "",
    "--attach",
    join(MEDIA, "photo.gif"),
    "--alt",
    "Second",
  ];
  const { attachment } = author.node(author.ok(["post", ...args, "Two."]));
  expect(attachment.map(({ mediaType, description }) => [mediaType, description])).toEqual([
    ["image/png", undefined],
    ["image/gif", "Second"],
  ]);
});

it.skipIf(!HAS_BROWSER)("measures a turned AVIF as Chromium shows it", async () => {
  const page = await newPage();
  const sizes = [];
  for (const name of ["photo.avif", "turned-1.avif", "turned-2.avif", "turned-3.avif"]) {
    const path = join(MEDIA, name);
    await page.setContent(`<img src="data:image/avif;base64,${readFileSync(path, "base64")}">`);
    const shown = await page
      .locator("img")
      .evaluate((it) => ({ width: it.naturalWidth, height: it.naturalHeight }));
    expect(measure(path)).toEqual(shown);
    sizes.push(`${shown.width}x${shown.height}`);
  }
  expect(sizes).toEqual(["16x8", "8x16", "16x8", "8x16"]);
});
