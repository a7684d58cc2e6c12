import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readManifest } from "../../src/backup/read-archive";
import { memberOf, writeArchive } from "../../src/backup/write-archive";
import { createAuthor, script } from "../support/author.js";
import { png } from "../support/images.js";
import { findProgram } from "../support/programs.js";
import { coldCli, git, inShell, readFiles, ROOT, scratch, writeFiles } from "../support/sandbox.js";
import { until } from "../support/service.js";
import { createSite, status } from "../support/site.js";

const FILES = status("one", "2026-01-02T10:00:00Z");

async function succeed(cwd, ...args) {
  const result = await coldCli(cwd, args);
  expect(result.status, result.output).toBe(0);
  return result.output;
}

async function expectRefusal(cwd, args, words) {
  expect(await coldCli(cwd, args)).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
}

async function backedUp(site = createAuthor(undefined, FILES)) {
  const [directory, elsewhere] = [scratch(), scratch()];
  const [file, bare, published] = [
    join(directory, "site.tar"),
    join(elsewhere, "it's new.git"),
    join(elsewhere, "public"),
  ];
  expect(await succeed(site.work, "backup", file)).toBe("");
  return {
    site,
    directory,
    file,
    bare,
    published,
    restore: ["restore", file, bare, "--public-directory", published],
  };
}

describe("backup", () => {
  it("replaces an earlier one, also from inside the bare repository, and notes the time", async () => {
    const { site, directory, file } = await backedUp();
    const first = readFileSync(file);
    site.ok(["post", "Later"]);
    rmSync(join(site.bare, "status-git-last-backup"));
    symlinkSync(file, join(site.root, "link"));
    await succeed(site.bare, "backup", "../link");
    const { createdAt } = await readManifest(createReadStream(file), file);
    expect(readFileSync(join(site.bare, "status-git-last-backup"), "utf8")).toBe(`${createdAt}\n`);
    expect([readFileSync(file).equals(first), readdirSync(directory)]).toEqual([false, ["site.tar"]]);
    expect(existsSync(join(site.bare, "status-git-service"))).toBe(false);
  });

  it("can be checked and cloned with tar, sha256sum and git alone", async () => {
    const { site, directory } = await backedUp();
    inShell(
      directory,
      "tar -xf site.tar && sha256sum -c SHA256SUMS && cat repository.bundle.* >site.bundle && git clone site.bundle clone",
    );
    expect(git(join(directory, "clone"), "rev-parse", "HEAD")).toBe(git(site.bare, "rev-parse", "live"));
  });

  it("refuses a place from which it could be published, and a file that is something else", async () => {
    const site = createAuthor(undefined, FILES);
    writeFiles(site.root, { "notes.txt": "Mine", "long.txt": "Mine\n".repeat(500) });
    symlinkSync(site.publicDirectory, join(site.root, "link"));
    for (const [file, words] of [
      ["site.tar", "inside your clone"],
      ["../link/statuses/site.tar", "inside the public directory"],
      ["../site.git/site.tar", "inside the repository"],
      ["../notes.txt", "is not a file of status-git backup"],
      ["../long.txt", "is not a file of status-git backup"],
      ["..", "is not a regular file"],
      ["../missing/site.tar", "there is no directory"],
    ])
      await expectRefusal(site.work, ["backup", file], words);
    await expectRefusal(
      site.root,
      ["backup", "work/site.tar", "--repository", site.bare],
      "inside your clone",
    );
    rmSync(join(site.publicDirectory, ".status.html"));
    await expectRefusal(site.work, ["backup", "../public/site.tar"], "inside the public directory");
    expect(Object.keys(readFiles(site.root)).filter((it) => /site\.tar|last-backup/.test(it))).toEqual([]);
    expect(readFileSync(join(site.root, "notes.txt"), "utf8")).toBe("Mine");
  });

  it("keeps the earlier one when the transfer or the repository is damaged, or the site is another", async () => {
    const { site, directory, file } = await backedUp();
    const before = readFiles(directory, "latin1");
    const through = (filter) => [
      "backup",
      file,
      "--repository",
      `localhost:${site.bare}`,
      "--ssh",
      script(`sh -s | ${filter}`),
    ];
    await expectRefusal(site.work, through("head -c 2600"), "is damaged");
    await expectRefusal(site.work, through("sed s/status.example/statvs.example/"), "checksums do not match");
    await expectRefusal(
      createSite().work,
      ["backup", file],
      "holds a history of statuses that the server does not have",
    );

    const [tip, blob] = git(site.bare, "rev-parse", "live", "live:site.json").split("\n");
    rmSync(join(site.bare, "objects", blob.slice(0, 2), blob.slice(2)));
    await expectRefusal(site.work, ["backup", file], "git pack-objects failed");
    writeFileSync(join(site.bare, "refs/heads/live"), "");
    await expectRefusal(site.work, ["backup", file], "cannot all be read");
    rmSync(join(site.bare, "refs/heads/live"));
    await expectRefusal(site.work, ["backup", file], `git branch live ${tip}`);
    expect(readFiles(directory, "latin1")).toEqual(before);
  });

  it("lets one run write at a time, and leaves nothing behind when it is stopped", async () => {
    const { site, directory, file } = await backedUp();
    const before = readFiles(directory, "latin1");
    const stalling = script(
      `echo Welcome; sh -s; while kill -0 $(cat ${site.root}/pid); do sleep 0.1; done 2>/dev/null`,
    );
    const first = coldCli(site.work, [
      "backup",
      file,
      "--repository",
      `localhost:${site.bare}`,
      "--ssh",
      stalling,
    ]);
    writeFileSync(join(site.root, "pid"), String(first.child.pid));
    await until(() => existsSync(join(directory, ".site.tar.partial")));
    await expectRefusal(site.work, ["backup", file], "another backup is being written");
    first.child.kill();
    expect([(await first).status, readFiles(directory, "latin1")]).toEqual([1, before]);
  });
});

describe("restore", () => {
  it.each([[[]], [["--object-format=sha256", "--shared=group"]]])(
    "brings back every ref and setting of a site with only the hook (%j)",
    async (initArguments) => {
      const site = createSite({
        initArguments,
        config: { layout: "static", afterPublish: `echo "it's" >>../ran` },
      });
      site.push({ ...FILES, "static/large.bin": randomBytes(5 << 20) });
      git(site.work, "tag", "--message", "A tag", "näme");
      git(site.work, "push", "--quiet", "origin", "näme", "live:other");
      for (const ref of ["refs/a", "refs/b"]) git(site.bare, "config", "--add", "transfer.hideRefs", ref);
      const { bare, published, restore } = await backedUp(site);
      const output = await succeed(site.root, ...restore);
      expect([
        output.includes("status-git setup"),
        output.includes("--release-due"),
        /service/i.test(output),
      ]).toEqual([true, true, false]);
      for (const query of [
        ["for-each-ref"],
        ["symbolic-ref", "HEAD"],
        ["config", "--get-regexp", "hiderefs|afterpublish|shared"],
      ])
        expect(
          git(bare, ...query)
            .split("\n")
            .sort(),
        ).toEqual(
          git(site.bare, ...query)
            .split("\n")
            .sort(),
        );
      expect(
        JSON.stringify(readFiles(published, "base64")) ===
          JSON.stringify(readFiles(site.publicDirectory, "base64")),
      ).toBe(true);
      expect(readFileSync(join(published, "../ran"), "utf8")).toBe("it's\n");
      git(bare, "fsck", "--strict");

      site.commit(status("two", "2026-01-03T10:00:00Z"));
      git(site.work, "push", "--quiet", bare, "live");
      expect(readFileSync(join(published, "index.html"), "utf8")).toContain("Status two.");
    },
  );

  it.skipIf(!findProgram("lfs"))("brings back the files in Git LFS", async () => {
    const site = createSite();
    git(site.work, "lfs", "install", "--local");
    site.push({ ".gitattributes": "*.png filter=lfs -text\n", "static/logo.png": png(30, 20) });
    const { bare, published, restore } = await backedUp(site);
    await succeed(site.root, ...restore);
    expect(git(bare, "show", "live:static/logo.png")).toMatch(/^version https:\/\/git-lfs/);
    expect(readFileSync(join(published, "logo.png"))).toEqual(png(30, 20));
  });

  it("takes a repository with no ref, and refuses any other that is there", async () => {
    const { site, file, bare, restore } = await backedUp();
    const before = readFiles(site.root, "latin1");
    for (const taken of [site.bare, site.work, site.publicDirectory, file])
      await expectRefusal(site.root, ["restore", file, taken], "is not empty");
    expect(readFiles(site.root, "latin1")).toEqual(before);
    git(site.root, "init", "--quiet", "--bare", bare);
    await succeed(site.root, ...restore);
    await expectRefusal(site.root, restore, "is not empty");
  });

  it("is finished by a second run if publishing failed, and can leave out the command after it", async () => {
    const site = createAuthor(undefined, FILES);
    git(site.bare, "config", "status.afterPublish", "false");
    const { published, restore } = await backedUp(site);
    writeFiles(published, { "other.txt": "Not ours" });
    await expectRefusal(site.root, restore, "Run this command again to finish it");
    rmSync(join(published, "other.txt"));
    await succeed(site.root, ...restore, "--no-after-publish");
    expect(readFiles(published, "latin1")).toEqual(site.files());
  });

  it("changes nothing if the file is damaged, holds what no backup does, or is from a later release", async () => {
    const { site, file, bare, restore } = await backedUp();
    const [whole, manifest] = [readFileSync(file), await readManifest(createReadStream(file), file)];
    const expectRefused = async (words) => {
      await expectRefusal(site.root, restore, words);
      expect(readdirSync(join(bare, ".."))).toEqual([]);
    };
    const write = (fields, ...members) =>
      writeArchive(
        [memberOf("status-git-backup.json", JSON.stringify({ ...manifest, ...fields })), ...members],
        createWriteStream(file),
      );
    writeFileSync(file, whole.subarray(0, whole.indexOf("SHA256SUMS")));
    await expectRefused("its end is missing");
    await write({ version: 2, config: {} });
    await expectRefused("its format is version 2, and this release reads version 1. Upgrade");
    for (const name of ["files/hooks/update", "files/status-git-service/../config"]) {
      await write({}, memberOf(name, "x"));
      await expectRefused("does not belong in it");
    }
    const header = memberOf(
      "repository.bundle.000000",
      `# v2 git bundle\n${manifest.firstCommit} refs/heads/live\n\n`,
    );
    await write({}, header);
    await expectRefused("git rev-list failed");
    await write({}, header, memberOf("repository.bundle.000001", Buffer.alloc(1 << 20)));
    await expectRefused("git index-pack failed");
  });

  it("opens a backup of version 1", async () => {
    const root = scratch();
    writeFileSync(
      join(root, "site.tar"),
      gunzipSync(readFileSync(join(ROOT, "test/fixtures/released/backup-1/site.tar.gz"))),
    );
    mkdirSync(join(root, "site.git"));
    await succeed(root, "restore", "site.tar", "site.git");
    expect(readFileSync(join(root, "public/index.html"), "utf8")).toContain("Kept in a backup.");
    expect(git(join(root, "site.git"), "grep", "-h", "draft", "live", "--", "*/text")).toBe(
      "A draft in a backup.",
    );
    expect(await succeed(root, "token", "--list", "--repository", "site.git")).toContain("phone");
    expect(statSync(join(root, "site.git/hooks/status-git-service.cjs")).isFile()).toBe(true);
  });
});
