import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { WebPush } from "../../src/service/core/push/web-push";
import { Database } from "../../src/service/store/database";
import { releasedFolders } from "../support/released-folders.js";
import { readFiles, ROOT, scratch, writeFiles } from "../support/sandbox.js";
import { freePort } from "../support/servers.js";
import { SERVICE } from "../support/service.js";
import { createSite, status } from "../support/site.js";
import { tablesOf, withStore } from "../support/store.js";
import { runWarm } from "../support/warm.js";

// Written by scripts/write-database-fixture.mjs.
const [VERSION_1, VERSION_2, VERSION_3, VERSION_4] = [1, 2, 3, 4].map((version) =>
  gunzipSync(readFileSync(join(ROOT, `test/fixtures/released/database-${version}/service.sqlite.gz`))),
);
const FILE = "status-git-service/service.sqlite";

function repositoryWith(database, bare = scratch()) {
  writeFiles(bare, { [FILE]: database });
  return bare;
}

function withDatabase(bare, use) {
  const database = new Database(join(bare, FILE));
  try {
    return use(database);
  } finally {
    database.close();
  }
}

const command = (bare, ...words) =>
  runWarm(SERVICE, ["--git-directory", bare, "--", ...words], { cwd: bare });

describe.each([
  [1, VERSION_1],
  [2, VERSION_2],
  [3, VERSION_3],
  [4, VERSION_4],
])("the fixture of version %i", (_, fixture) => {
  it("is stored with every table filled", () => {
    const tables = Object.entries(tablesOf(join(repositoryWith(fixture), FILE)));
    expect(tables.length).toBeGreaterThan(20);
    expect(tables.filter(([, rows]) => rows.length === 0)).toEqual([]);
  });

  it("is migrated to the schema that a new one gets", () => {
    const schemaOf = (bare) => {
      withStore(bare, () => {});
      return withDatabase(bare, (it) => it.column("SELECT sql FROM sqlite_schema ORDER BY name"));
    };
    expect(schemaOf(repositoryWith(fixture))).toEqual(schemaOf(scratch()));
  });
});

describe("a database of version 4", () => {
  it("keeps the key for Web Push, and a subscription until its browser is revoked", () => {
    withStore(repositoryWith(VERSION_4), (store) => {
      const webPush = new WebPush("https://status.example", store);
      const [grantId] = store.grants.lasting().find(([, { name }]) => name === "phone");
      expect(webPush.publicKey()).toBe(
        "BAVVzm7Irt1-W3-pqJcH3CvQBvFVr4vKN7GRD3WJwijHAXYUbokz97hz6CoJMTXO3oQXlE1dXwLH8M_chZEFL8o",
      );
      expect(webPush.endpointOf(grantId)).toBe("https://push.example/phone");
      store.grants.delete(grantId);
      expect(store.pushSubscriptions.list()).toEqual([]);
    });
  });
});

describe("a database of version 3", () => {
  it("keeps tags, conversations and the description of an upload", () => {
    const bare = repositoryWith(VERSION_3);
    const [{ id }] = tablesOf(join(bare, FILE)).described_uploads;
    withStore(bare, ({ posts, postLists, describedUploads }) => {
      const tagged = postLists.page([["tagged", "birds"]], { limit: 9 });
      expect(tagged.map((it) => posts.get(it).content.html)).toEqual(["<p>Followed words</p>"]);
      expect(postLists.direct().map(({ iri }) => iri)).toContain("urn:test:private");
      expect(describedUploads.get(id).description).toBe("A wren");
    });
  });
});

describe("a database of version 2", () => {
  it("has the tags of its public posts indexed by its migration", () => {
    const bare = repositoryWith(VERSION_2);
    withDatabase(bare, (it) =>
      it.exec(`UPDATE posts SET json = json_set(json, '$.tags', json('["birds"]'))`),
    );
    withStore(bare, ({ posts, postLists }) => {
      const tagged = postLists.page([["tagged", "birds"]], { limit: 9 });
      expect(tagged.map((it) => posts.get(it).content.html)).toEqual(["<p>Followed words</p>"]);
    });
  });

  it("keeps follows, posts, marks, notifications and a private post", () => {
    withStore(
      repositoryWith(VERSION_2),
      ({ follows, posts, marks, notifications, privatePosts, uploads }) => {
        const bob = "http://near.example/bob";
        expect(follows.list()).toMatchObject([{ account: bob, isAccepted: true }, { channel: "feed" }]);
        const [boost, post] = posts.timeline({ limit: 9 });
        expect([boost.boostedId, post.content.html]).toEqual([post.id, "<p>Followed words</p>"]);
        expect(Object.keys(marks.on(post.id)).sort()).toEqual(["boost", "like"]);
        expect(notifications.page({ limit: 9 })).toContainEqual(
          expect.objectContaining({ kind: "like", about: "urn:test:private", isRead: false }),
        );
        const { id } = posts.own("urn:test:private");
        expect([privatePosts.get(id).text, privatePosts.recipients(id)]).toEqual(["Secret words", [bob]]);
        expect(String(uploads.get("private").content)).toBe("A picture");
      },
    );
  });
});

describe("a database of version 1", () => {
  it("loses no row by its migration, and has what waits notified", () => {
    const bare = repositoryWith(VERSION_1);
    const before = tablesOf(join(bare, FILE));
    withStore(bare, () => {});
    const after = tablesOf(join(bare, FILE));
    // The index of statuses is made again.
    const statuses = before.statuses.map((it) => ({ ...it, revision: "" }));
    expect(after).toMatchObject({ ...before, statuses });
    const keysOf = (rows) => rows.map(({ key }) => key).sort();
    expect(keysOf(after.notifications)).toEqual(
      keysOf(before.responses.filter((it) => it.state === "waiting")),
    );
    expect(after.status_holders).toContainEqual({ iri: "urn:test:one", inbox: "http://near.example/inbox" });
    expect(withDatabase(bare, (it) => it.all("PRAGMA foreign_key_check"))).toEqual([]);
  });

  it("shows its account and its responses to the owner", () => {
    const site = createSite();
    site.push({ "site.json": '{"handle": "ann"}', ...status("one", "2026-01-02T10:00:00Z") });
    const shown = (...words) => command(repositoryWith(VERSION_1, site.bare), ...words).stdout;
    expect(shown("account").trim().split("\n")).toEqual([
      "@ann@status.example",
      "moved to: http://near.example/ann",
      "followers: 2",
      "responses that wait for you: 3",
      "requests that wait for other servers: 4",
      "changes that wait to be announced: 1",
      "the deletion of 1 status waits for: status-git account send-deletions",
    ]);
    const { records } = JSON.parse(shown("account", "save"));
    const fieldOf = (kind, name) =>
      Object.values(records[kind])
        .map((it) => it[name])
        .sort();
    expect(fieldOf("key", "privateKey")).toEqual(["KEY", "RETIRED KEY"]);
    expect(fieldOf("followers", "inbox")).toEqual(["http://far.example/inbox", "http://near.example/inbox"]);
    expect(fieldOf("rules", "who")).toEqual(["http://near.example/tess", "spam.example"]);
    expect(fieldOf("responses", "text")).toEqual(["", "Private words", "Waiting words"]);
    expect(fieldOf("told", "state")).toEqual([...Array(4).fill("announced"), "deleted"]);
    // One approval had yet to reach git.
    expect(shown("responses", "approve", "--all")).toContain("published 2 responses, and left 1");
    expect(
      site
        .read("statuses/2026-01/one.page.html")
        .match(/\w+ words/g)
        .sort(),
    ).toEqual(["Approved words", "Waiting words"]);
  });

  it("keeps what no command shows", () => {
    const { state } = releasedFolders();
    const keyIn = (folder) => /\/([\w-]+)/.exec(Object.keys(state).find((it) => it.startsWith(folder)))[1];
    withStore(repositoryWith(VERSION_1), ({ grants, attempts, uploads, tombstones, statuses, jobs }) => {
      expect(grants.get(keyIn("access"))).toMatchObject({ kind: "token", name: "test" });
      expect(attempts.get(keyIn("attempts")).uuid).toMatch(/38f33c14b1e1$/);
      const { content, versions } = uploads.get(keyIn("uploads"));
      expect([content, ...versions.map((it) => it.content)]).toEqual(
        ["", ".0", ".1"].map((it) => state[`uploads/${keyIn("uploads")}${it}`]),
      );
      expect([
        tombstones.isRejected(JSON.parse(state[`rejected/${keyIn("rejected")}.json`]).said),
        tombstones.isWithdrawn("http://near.example/bob", "http://near.example/bob/notes/deleted"),
        tombstones.isPrivateAddress("http://near.example/bob/notes/private"),
      ]).toEqual([true, true, true]);
      expect(tombstones.unverifiedDeletionsOf("http://far.example/dan/notes/1")).toHaveLength(1);
      expect(statuses.search(["tus one"], 0, 9)).toMatchObject([
        { id: "1767348000000000", identifier: "urn:test:one" },
      ]);
      expect(jobs.nextFor("http://far.example/inbox").body).toContain("Status half.");
    });
  });
});

describe("a database that cannot be used is refused, and left as it is", () => {
  function expectRefusal(bare, message) {
    const before = readFiles(join(bare, "status-git-service"), "latin1");
    for (const words of [["tokens"], []])
      expect(command(bare, ...words)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(new RegExp(`^error: ${bare}/${FILE}.*${message}.*\n$`)),
      });
    expect(readFiles(join(bare, "status-git-service"), "latin1")).toEqual(before);
  }
  const newRepository = async () => createSite({ config: { servicePort: await freePort() } }).bare;

  it("one from a later release", async () => {
    const bare = repositoryWith(VERSION_1, await newRepository());
    withDatabase(bare, (it) => it.exec("PRAGMA user_version = 999"));
    expectRefusal(bare, "from a later release.*Upgrade with status-git install");
  });

  it.each([
    ["some text", "This is a note, and no database.\n".repeat(200), {}],
    ["a single byte", "x", {}],
    ["one that is cut short", VERSION_1.subarray(0, 10_000), {}],
    [
      "a damaged one with its log",
      Buffer.from(VERSION_1).fill(7, 0, 100),
      { [`${FILE}-wal`]: "The last changes".repeat(9) },
    ],
  ])("%s", async (_, content, others) => {
    const bare = repositoryWith(content, await newRepository());
    writeFiles(bare, others);
    expectRefusal(bare, "Move it away.*put a copy back");
  });
});
