import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { beforeAll, describe, expect, it } from "vitest";
import { makeVersions } from "../../src/media/make-versions";
import { createAuthor } from "../support/author.js";
import { png, pngChunk } from "../support/images.js";
import { COLOURS, noise, quarters } from "../support/photos.js";
import { findProgram } from "../support/programs.js";
import { git, readFiles, ROOT, run, scratch, writeFiles } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { cli } from "../support/warm.js";

const MEDIA = join(ROOT, "test/fixtures/media");
const { red, green, blue, yellow } = COLOURS;
const UPRIGHT = [red, green, blue, yellow];
const TURNED = [blue, red, yellow, green];

let photo, other;
beforeAll(async () => {
  photo = await quarters(1800, 1350)
    .withIccProfile("p3")
    .withExif({ IFD0: { Artist: "Hometown" } })
    .withMetadata({ orientation: 6, icc: "p3" })
    .jpeg()
    .toBuffer();
  other = await quarters(1400, 700).jpeg().toBuffer();
});

function saved(name, content) {
  const directory = scratch();
  writeFiles(directory, { [name]: content });
  return join(directory, name);
}

const publishedPath = (author, { url }) => join(author.publicDirectory, new URL(url).pathname);
const versionFiles = (author) =>
  git(author.work, "ls-tree", "-r", "--name-only", "HEAD")
    .split("\n")
    .filter((it) => it.includes("_small_"));
const shapes = (versions) => versions.map(({ width, height }) => `${width}x${height}`);

/** The middle of each quarter, in sRGB. */
async function expectColours(picture, expected) {
  const data = await sharp(picture)
    .resize(4, 4, { fit: "fill", kernel: "nearest" })
    .removeAlpha()
    .raw()
    .toBuffer();
  const seen = [0, 3, 12, 15].map((place) => [...data.subarray(place * 3, place * 3 + 3)]);
  const errors = seen.flat().map((value, index) => Math.abs(value - expected.flat()[index]));
  expect(Math.max(...errors), JSON.stringify(seen)).toBeLessThan(7);
}

describe("post", () => {
  it("publishes upright sRGB versions, and uses them in pages, feeds and link previews", async () => {
    const author = createAuthor();
    const permalink = author.ok(["post", "--attach", saved("a.jpg", photo), "--alt", "Colours"]);
    const [picture] = author.node(permalink).attachment;
    const [phone, full] = picture.preview;
    expect(shapes([picture, phone, full])).toEqual(["1350x1800", "720x960", "1200x1600"]);
    expect([phone.mediaType, full.mediaType]).toEqual(["image/webp", "image/jpeg"]);
    for (const version of picture.preview) {
      const { width, height, exif, icc, xmp } = await sharp(publishedPath(author, version)).metadata();
      expect([width, height, exif ?? icc ?? xmp]).toEqual([version.width, version.height, undefined]);
      await expectColours(publishedPath(author, version), TURNED);
    }

    const page = author.read(`${new URL(permalink).pathname}.page.html`);
    expect(page).toContain(`og:image" content="${full.url}"`);
    expect(page).toContain(`<a href="${new URL(picture.url).pathname}">`);
    expect(page).toContain(`srcset="${new URL(phone.url).pathname} 720w, `);
    const [item] = author.json("statuses/index.json").items;
    expect(item.content_html).toContain(`<a href="${picture.url}"><img src="${full.url}"`);
    expect(item.attachments.map(({ url }) => url)).toEqual([picture.url]);

    expect(author.ok(["check", "--list"])).toContain(
      `.webp\tsmaller version\t${new URL(phone.url).pathname} `,
    );
    author.ok(["export", "timestreams", "../export"]);
    expect(
      Object.keys(readFiles(join(author.root, "export"))).filter((it) => /\.(jpg|webp)$/.test(it)),
    ).toHaveLength(1);
    author.ok(["delete", "last"]);
    expect(author.has("attachments")).toBe(false);
  });

  it.each([
    ["turned-p3.heic", TURNED, "960x1280"],
    ["named-p3.heic", UPRIGHT, "1280x960"],
  ])("converts %s to a JPEG with its colours, and without its location", async (name, colours, shape) => {
    const author = createAuthor();
    const path = saved("IMG_0001.HEIC", readFileSync(join(MEDIA, name)));
    const [picture] = author.node(author.ok(["post", "--attach", path])).attachment;
    expect([picture.mediaType, ...shapes([picture])]).toEqual(["image/jpeg", shape]);
    const paths = [picture, ...(picture.preview ?? [])].map((it) => publishedPath(author, it));
    for (const published of paths) await expectColours(published, colours);
    expect(git(author.work, "log", "--all", "--text", "--oneline", "-GHometown")).toBe("");
    if (!findProgram("exiftool") || name !== "turned-p3.heic") return;
    expect(run(findProgram("exiftool"), [path]).stdout).toContain("GPS Position");
    expect(run(findProgram("exiftool"), paths).stdout).not.toMatch(/GPS|City|Orientation/);
  });

  it("takes the primary picture of a HEIC that holds several", async () => {
    const author = createAuthor();
    const permalink = author.ok(["post", "--attach", join(MEDIA, "second-is-primary.heic")]);
    const [picture] = author.node(permalink).attachment;
    expect(shapes([picture])).toEqual(["96x64"]);
    await expectColours(publishedPath(author, picture), [blue, blue, blue, blue]);
  });

  it("refuses a damaged HEIC, and posts a damaged JPEG with a warning", () => {
    const author = createAuthor();
    const cut = saved("cut.heic", readFileSync(join(MEDIA, "turned-p3.heic")).subarray(0, 300));
    expect(author.command(["post", "--attach", cut])).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("it is damaged"),
    });
    expect(
      author.command(["post", "--attach", saved("cut.jpg", Buffer.from("ffd8ffd9", "hex"))]),
    ).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("cut.jpg cannot be read, so it has no smaller versions"),
    });
  });

  it("works without the picture library, and says what is missing", () => {
    const [author, bare] = [createAuthor(), scratch()];
    cpSync(join(ROOT, "dist"), bare, { recursive: true });
    const command = (...args) =>
      run(process.execPath, [join(bare, "cli.js"), ...args], { cwd: author.work, env: { NODE_PATH: "" } });
    const posted = command("post", "-a", saved("a.jpg", photo), "-a", saved("b.jpg", other));
    expect(posted.stderr.match(/sharp cannot be loaded.*status-git shrink/g)).toHaveLength(1);
    expect(author.node(posted.stdout.trim()).attachment).toHaveLength(2);
    expect(command("post", "-a", join(MEDIA, "photo.png")).stderr).not.toContain("warning");
    for (const args of [["post", "-a", join(MEDIA, "turned-p3.heic")], ["shrink"]])
      expect(command(...args)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("sharp cannot be loaded"),
      });
  });
});

describe("a version", () => {
  it("keeps animation, with its timing", async () => {
    const frames = await Promise.all(
      [1, 2, 3].map((seed) => noise(800, 60, { grain: 1, seed }).png().toBuffer()),
    );
    const gif = await sharp(frames, { join: { animated: true } })
      .gif({ delay: [100, 200, 300], loop: 2, effort: 1 })
      .toBuffer();
    const versions = await makeVersions(gif);
    expect(shapes(versions)).toEqual(["720x54"]);
    expect(await sharp(versions[0].content).metadata()).toMatchObject({
      pages: 3,
      delay: [100, 200, 300],
      loop: 2,
    });
  });

  it("is not made of an animated PNG, or of a small picture", async () => {
    expect(await makeVersions(png(3000, 2000, [pngChunk("acTL", Buffer.alloc(8))]))).toEqual([]);
    expect(await makeVersions(png(1200, 900))).toEqual([]);
  });

  it("keeps the width of a picture that is too tall for WebP, or is not made", async () => {
    // The padding makes them worth shrinking.
    const versionsOf = async (picture) =>
      makeVersions(Buffer.concat([await picture.png().toBuffer(), Buffer.alloc(1_000_000)]));
    const versions = await versionsOf(quarters(790, 18_000));
    expect([shapes(versions), versions.map((it) => it.extension)]).toEqual([
      ["720x16405", "790x18000"],
      ["jpg", "jpg"],
    ]);
    expect(await versionsOf(quarters(100, 17_000).ensureAlpha(0.5))).toEqual([]);
    expect(await versionsOf(quarters(100, 70_000))).toEqual([]);
  });

  it("keeps transparency", async () => {
    const versions = await makeVersions(
      await quarters(1300, 200).ensureAlpha(0.5).png({ compressionLevel: 0 }).toBuffer(),
    );
    expect(versions.map(({ extension }) => extension)).toEqual(["webp", "webp"]);
    for (const { content } of versions) expect((await sharp(content).stats()).isOpaque).toBe(false);
  });

  it.each([
    [
      "a 16-bit Display P3 PNG",
      (it) => it.toColourspace("rgb16").withIccProfile("p3").png({ compressionLevel: 0 }),
    ],
    ["an AVIF", (it) => it.avif({ lossless: true, effort: 0 })],
    [
      "a WebP, whose orientation browsers ignore",
      (it) => it.withMetadata({ orientation: 6 }).webp({ quality: 100, effort: 0 }),
    ],
  ])("has the colours of %s", async (_, encode) => {
    // The padding makes it worth shrinking.
    const picture = Buffer.concat([await encode(quarters(800, 200)).toBuffer(), Buffer.alloc(100_000)]);
    const versions = await makeVersions(picture);
    expect(shapes(versions)).toEqual(["720x180", "800x200"]);
    for (const { content } of versions) await expectColours(content, UPRIGHT);
  });
});

it("goes with a draft, and with edit's --attach and --detach", () => {
  const author = createAuthor();
  author.ok(["post", "--draft", "--attach", saved("a.jpg", photo), "Later."]);
  author.ok(["edit", "last", "--attach", saved("b.jpg", other)]);
  const permalink = author.ok(["publish", "last"]);
  expect(author.node(permalink).attachment.map(({ preview }) => preview.length)).toEqual([2, 2]);
  author.ok(["edit", "last", "--detach", "1"]);
  expect(versionFiles(author)).toEqual([
    expect.stringContaining("_2.1200x600."),
    expect.stringContaining("_2.720x360."),
  ]);
  expect(Object.keys(author.files()).filter((it) => it.startsWith("attachments/"))).toHaveLength(3);
});

describe("shrink", () => {
  const withPicture = (id, day, content) =>
    status(id, `${day}T10:00:00Z`, {
      directory: `${day.replaceAll("-", "/")}/a`,
      files: { "x_status_git_media_1.jpg": content },
    });
  const pictureIn = (author, month) => author.json(`statuses/${month}/index.jsonld`).items[0].attachment[0];

  it("replaces a version that was narrowed to fit a WebP, which pages and feeds pass over until then", async () => {
    const long = Buffer.concat([await quarters(200, 20_000).jpeg().toBuffer(), Buffer.alloc(200_000)]);
    const author = createAuthor();
    const hash = git(author.work, "hash-object", saved("long.jpg", long)).slice(0, 8);
    author.push({
      ...withPicture("long", "2026-03-01", long),
      [`2026/03/01/a/x_status_git_small_1.164x16383.${hash}.webp`]: await quarters(164, 16_383)
        .webp()
        .toBuffer(),
    });
    const picture = pictureIn(author, "2026-03");
    expect(shapes(picture.preview)).toEqual(["164x16383"]);
    expect(author.read("index.html")).not.toContain(".webp");
    expect(author.json("all.json").items[0].content_html).toContain(`<img src="${picture.url}"`);

    expect(author.ok(["shrink"])).toContain("added smaller versions of 1 picture");
    expect(versionFiles(author)).toEqual([expect.stringMatching(/_1\.200x20000\..*\.jpg$/)]);
    expect(author.read("index.html")).toContain('.jpg 200w"');
    expect(author.ok(["shrink"])).not.toContain("added");
  });

  it("adds versions in one commit, in a sparse clone, and names what it cannot read", () => {
    const author = createAuthor();
    author.push({
      ...withPicture("old", "2020-01-01", photo),
      ...withPicture("bad", "2026-02-01", "no picture"),
      ...withPicture("new", "2026-03-01", other),
      ...status("topic", "2026-03-02T10:00:00Z", {
        topic: "café",
        files: { "x_status_git_media_3.jpg": other, "x_status_git_media_4.png": png(3, 2) },
      }),
    });
    cli(author.root, ["init", "--sparse", "work"]);
    const before = git(author.work, "rev-parse", "HEAD");
    const { status: code, stdout, stderr } = author.command(["shrink"]);
    expect([code, stdout]).toEqual([1, "added smaller versions of 3 pictures\n"]);
    expect(stderr).toContain("2026/02/01/a/x_status_git_media_1.jpg cannot be read");
    expect(git(author.work, "rev-parse", "HEAD~")).toBe(before);
    expect(git(author.work, "diff", "--name-status", before, "HEAD").match(/^A.*_small_/gm)).toHaveLength(6);
    expect(git(author.work, "status", "--porcelain")).toBe("");
    expect(Object.keys(readFiles(author.work)).filter((it) => it.includes("_small_"))).toHaveLength(2);
    expect(shapes(pictureIn(author, "2020-01").preview)).toEqual(["720x960", "1200x1600"]);
    expect(author.json("statuses/2020-01/index.jsonld").items[0].updated).toBeUndefined();
    expect(author.files()).toEqual(author.freshFiles());
    expect(author.command(["shrink"]).stdout).toBe("nothing was changed.\n");
  });

  it("replaces the versions of a picture that was replaced by hand, which are not published meanwhile", () => {
    const author = createAuthor({ initArguments: ["--object-format=sha256"] });
    author.push(withPicture("a", "2026-03-01", photo));
    author.ok(["shrink"]);
    expect(pictureIn(author, "2026-03").preview).toHaveLength(2);
    writeFiles(author.work, withPicture("a", "2026-03-01", other));
    expect(author.push({})).toContain("are of another picture, so they are left out. Run status-git shrink.");
    expect(Object.keys(author.files()).filter((it) => it.startsWith("attachments/"))).toHaveLength(1);
    expect(author.ok(["shrink"])).toContain("removed 2 versions");
    expect(versionFiles(author)).toHaveLength(2);
    expect(shapes(pictureIn(author, "2026-03").preview)).toEqual(["720x360", "1200x600"]);
  });

  it.skipIf(!findProgram("lfs"))("reads pictures in Git LFS, where versions may go too", () => {
    const author = createAuthor();
    git(author.work, "lfs", "install", "--local");
    author.push({
      ".gitattributes": "*.jpg filter=lfs -text\n*.webp filter=lfs -text\n",
      ...withPicture("a", "2026-03-01", other),
    });
    author.ok(["shrink"]);
    git(author.work, "add", "--renormalize", ".");
    expect(author.push({})).not.toMatch(/skipped|warning/);
    for (const path of versionFiles(author))
      expect(git(author.bare, "show", `live:${path}`)).toMatch(/^version https/);
    const published = pictureIn(author, "2026-03").preview.map((it) =>
      readFileSync(publishedPath(author, it)),
    );
    expect(published).toEqual(
      versionFiles(author)
        .reverse()
        .map((it) => readFileSync(join(author.work, it))),
    );
  });
});
