import { Database } from "../../src/service/store/database";
import { ServiceFolder } from "../../src/service/store/folder";
import { openStore } from "../../src/service/store/open";
import { afterFile } from "./after-file.js";
import { scratch } from "./sandbox.js";

/** Uses the database of a repository whose service is not running. */
export function withStore(bare, use) {
  const { store, close } = openStore(new ServiceFolder(bare, {}), () => {});
  try {
    return use(store);
  } finally {
    close();
  }
}

/** An empty database that stays open until the test file ends. */
export function newStore() {
  const { store, close } = openStore(new ServiceFolder(scratch(), {}), () => {});
  afterFile(close);
  return store;
}

/** A public reply, as it arrives. */
export function sampleResponse({ account = "https://social.example/bob", ...fields } = {}) {
  const source = `${account}/${encodeURIComponent(fields.text ?? "1")}`;
  const author = {
    account,
    handle: `@${account.split("/").at(-1)}@${new URL(account).host}`,
    name: "",
    url: account,
  };
  const about = {
    kind: "reply",
    via: "activitypub",
    status: "urn:test:one",
    published: "2026-01-03T10:00:00Z",
  };
  return { ...about, source, url: source, author, text: "Words", isPublic: true, ...fields };
}

/** Every table of a database that nobody has open, as `{ name: rows }`. It is not migrated. */
export function tablesOf(path) {
  const database = new Database(path);
  try {
    const names = database.column("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name");
    return Object.fromEntries(names.map((name) => [name, database.all(`SELECT * FROM ${name}`)]));
  } finally {
    database.close();
  }
}
