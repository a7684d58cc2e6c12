import { generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { objectAt, startFederatedSite, startPeer } from "../support/peer.js";
import { readFiles, ROOT, writeFiles } from "../support/sandbox.js";
import { HAS_CADDY } from "../support/service.js";
import { status } from "../support/site.js";

// In the fixture, the site's address, the other server's host and the key are placeholders.
it.skipIf(!HAS_CADDY)("opens the account's files and its saved copy, as version 1 stored them", async () => {
  const site = await startFederatedSite({ files: status("one", "2026-01-02T10:00:00Z") });
  const peer = await startPeer(site);
  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
    format: "pem",
    type: "pkcs8",
  });
  const filled = (text) =>
    text
      .replaceAll("http://SITE", site.url)
      .replaceAll("peer.example", new URL(peer.origin).host)
      .replace('"KEY"', JSON.stringify(key));
  const stored = Object.entries(readFiles(join(ROOT, "test/fixtures/released/account-1")));
  const state = stored
    .filter(([path]) => path.startsWith("state/"))
    .map(([path, text]) => [path.slice("state/".length), filled(text)]);
  const isQueued = ([path]) => path.startsWith("queue/");
  const write = (files) => writeFiles(join(site.bare, "status-git-service"), Object.fromEntries(files));

  await site.stop();
  write(state.filter((it) => !isQueued(it)));
  await site.start();
  site.actor = await objectAt(site.actor.id);
  await site.stop();
  write(state.filter(isQueued));
  await site.start();
  await peer.gets("Create", "Status two.");
  expect(site.ok(["responses"])).toMatch(/Between us[^]*Was it the whale|Was it the whale[^]*Between us/);
  expect(site.ok(["responses", "rules"])).toBe("block  spam.example");
  site.ok(["edit", "one", "Mended."]);
  await peer.gets("Update", "Mended.");

  const saved = filled(Object.fromEntries(stored)["saved.json"]);
  expect(site.ok(["account", "restore", fileOf(saved)])).toBe("restored the account, with 1 follower.");
  expect(site.read("statuses/2026-01/one.page.html")).toContain("It always is.");
});
