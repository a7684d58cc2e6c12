// Writes a small database of the present version, with every table filled, for later releases to be tested on:
//   node scripts/run.mjs scripts/write-database-fixture.mjs test/fixtures/released/database-N
// Once a version has been released, its fixture must stay as it is.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ServiceFolder } from "../src/service/store/folder";
import { openStore } from "../src/service/store/open";

const FOLDERS = "test/fixtures/released/folders-1";
const APPROVED = "67c5a9a1cd7138475496452bc6a5e442";

const [destination, repository] = [process.argv[2], mkdtempSync(join(tmpdir(), "status-git-"))];
const folder = new ServiceFolder(repository, {});
cpSync(join(FOLDERS, "state"), folder.path, { recursive: true });
const { store, close } = openStore(folder, console.error);

const approved = JSON.parse(readFileSync(join(FOLDERS, `approved/67/${APPROVED}.json`), "utf8"));
store.responses.put(APPROVED, { ...approved, isPublic: true }, "approved");
store.unpublishedChanges.add(APPROVED);
store.tombstones.addWithdrawal("http://near.example/bob", "http://near.example/bob/notes/deleted");
store.tombstones.addUnverifiedDeletion(
  "http://far.example/dan/notes/1",
  '{"keyId":"http://far.example/dan#key"}',
);
store.statuses.put({
  identifier: "urn:test:one",
  directory: "2026/01/02/f97c5d29",
  localId: "one",
  routes: ["/statuses/2026-01/one"],
  instant: Date.parse("2026-01-02T10:00:00Z"),
  revision: "1",
  words: "status one.",
});
close();

mkdirSync(destination, { recursive: true });
writeFileSync(
  join(destination, "service.sqlite.gz"),
  gzipSync(readFileSync(join(folder.path, "service.sqlite"))),
);
rmSync(repository, { recursive: true });
