import { describe, expect, it } from "vitest";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { ask, freePort, ROUTED_SERVERS, startFileHost } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const FORMER = ["/statuses/2020-01/a%20b", "/topics/caf%C3%A9/a%20b"];
const moved = (routes) =>
  status("a b", "2026-03-01T00:00:00Z", { topic: "new", files: { x_status_git_moved: routes.join("\n") } });

async function expectLeadsToStatus(origin, routes) {
  const page = await newPage({ javaScriptEnabled: false });
  for (const route of routes) {
    await page.goto(origin + route, { waitUntil: "commit" });
    await page.waitForURL(/\/topics\/new\/a%20b\/?$/);
    expect(await page.textContent(".e-content")).toBe("Status a b.");
  }
  await page.close();
}

describe.skipIf(!HAS_BROWSER)("an old permalink leads to the new one", () => {
  for (const [name, startServer, isInstalled] of ROUTED_SERVERS) {
    it.skipIf(!isInstalled).each(["long", "short"])(`on ${name}, with %s permalinks`, async (permalinks) => {
      const site = createSite({ config: { permalinks } });
      site.push(moved(FORMER));
      const origin = await startServer(site.publicDirectory);
      await expectLeadsToStatus(origin, FORMER);
      expect((await ask(origin, "/topics/caf%C3%A9")).status).toBe(404);
    });
  }

  it("in the static layout, below a path", async () => {
    const port = await freePort();
    const site = createSite({ config: { layout: "static", publicUrl: `http://127.0.0.1:${port}/notes` } });
    site.push(moved(FORMER));
    await expectLeadsToStatus(`${await startFileHost(site.publicDirectory, "/notes", port)}/notes`, FORMER);
  });
});

it("gives way to a status that has the permalink, and ignores a line that is no status's route", () => {
  const site = createSite();
  const bad = ["/topics/../index", "/about", "/statuses/2020-01/a%2Fb", "https://a.example/"];
  expect(site.push(moved([...FORMER, ...bad])).match(/is no status's route/g)).toHaveLength(bad.length);
  const page = () => site.read("statuses/2020-01/a b.page.html");
  site.push(status("a b", "2020-01-01T00:00:00Z", { text: "Mine now.", identifier: "urn:test:other" }));
  expect(page()).toContain("Mine now.");
  site.push({ 2020: null });
  expect(page()).toContain("url=/topics/new/a%20b");
  expect(site.files()).toEqual(site.freshFiles());
});
