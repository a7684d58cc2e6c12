import { statSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, it } from "vitest";
import { FORMAT, isKeptFile, MANIFEST } from "../../src/backup/format";
import { readArchive } from "../../src/backup/read-archive";
import { memberOf, writeArchive } from "../../src/backup/write-archive";
import { UserError } from "../../src/model/problem";
import { Database } from "../../src/service/store/database";
import { scratch } from "../support/sandbox.js";
import { tablesOf } from "../support/store.js";

const FIELDS = {
  release: "1.0.0",
  createdAt: "2026-01-02T10:00:00Z",
  objectFormat: "sha1",
  config: [],
  hasDatabase: false,
};
const path = fc.stringMatching(/^[a-zé ]{1,120}$/).map((name) => `status-git-service/${name}`);
const contents = fc.dictionary(path, fc.uint8Array({ maxLength: 1500, size: "max" }).map(Buffer.from), {
  maxKeys: 4,
  noNullPrototype: true,
});

async function archiveOf(files) {
  const output = new PassThrough();
  const members = Object.entries(files).map(([name, bytes]) => memberOf(`files/${name}`, bytes));
  const manifest = memberOf(MANIFEST, JSON.stringify({ ...FORMAT, ...FIELDS }));
  return (await Promise.all([buffer(output), writeArchive([manifest, ...members], output)]))[0];
}

async function filesIn(bytes) {
  const files = {};
  const file = async (name, content) => void (files[name] = await buffer(content));
  await readArchive(Readable.from([bytes]), "it", { manifest() {}, file });
  return files;
}

it("gives back exactly what was written, or refuses an archive that is cut or has a changed byte", () =>
  fc.assert(
    fc.asyncProperty(contents, fc.nat(), fc.integer({ min: 1, max: 255 }), async (files, place, bits) => {
      const whole = await archiveOf(files);
      expect(await filesIn(whole)).toEqual(files);
      const changed = Buffer.from(whole);
      changed[place % whole.length] ^= bits;
      // Damage to the padding loses nothing.
      for (const damaged of [changed, whole.subarray(0, place % whole.length)]) {
        const outcome = await filesIn(damaged).catch((error) => error);
        if (!(outcome instanceof UserError)) expect(outcome).toEqual(files);
      }
    }),
    { seed: 1, numRuns: 60 },
  ));

it("keeps files that it has never heard of, and no cache, lock or program", () => {
  const kept = [
    "status-git-key-fingerprint",
    "status-git-service/service.sqlite-wal",
    "status-git-service/new/file",
  ];
  const others = [
    ...[
      "status-git-config",
      "status-git-8700.service",
      "status-git-lock-12-34",
      "status-build/status-git-cache",
    ],
    ...["media-cache/a", "database-lock-12-34", "status-git-control.sock", "../config"].map(
      (it) => `status-git-service/${it}`,
    ),
    ...["config", "hooks/post-receive", "/status-git-a", "lfs/tmp/a"],
  ];
  expect([...kept, ...others].filter(isKeptFile)).toEqual(kept);
});

it("copies a database as it was at the call, whatever is written meanwhile", async () => {
  const [original, copy] = ["a.sqlite", "b.sqlite"].map((name) => join(scratch(), name));
  const database = new Database(original);
  database.exec("CREATE TABLE sizes (size); CREATE TABLE blobs (bytes); INSERT INTO sizes VALUES (1)");
  database.exec("INSERT INTO blobs VALUES (zeroblob(20000000))");
  const copying = database.copyTo(copy);
  // Enough for SQLite to make a checkpoint by itself.
  database.exec("UPDATE sizes SET size = 2; INSERT INTO blobs VALUES (zeroblob(6000000))");
  database.checkpoint();
  expect(statSync(original).size).toBeLessThan(21_000_000);
  await copying;
  database.close();
  expect([copy, original].map(tablesOf).map(({ sizes, blobs }) => [sizes[0].size, blobs.length])).toEqual([
    [1, 1],
    [2, 2],
  ]);
});
