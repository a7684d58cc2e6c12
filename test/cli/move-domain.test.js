import { describe, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { newAddress, replaceableServer } from "../support/moving.js";
import { git } from "../support/sandbox.js";
import { startSshd } from "../support/servers.js";
import { answerOf, HAS_CADDY } from "../support/service.js";
import { findProgram } from "../support/programs.js";

const OF_THE_SERVICE = /service|follow|account|phone/i;

async function siteWithThread() {
  const url = await newAddress();
  const site = createAuthor({ config: { publicUrl: url } });
  site.ok(["install", site.bare]);
  const first = site.ok(["post", "--visibility", "unlisted", "First boat"]);
  site.ok(["post", "--reply-to", first, "Second boat"]);
  return { site, url, first, page: () => site.read(`${first.slice(url.length + 1)}.page.html`) };
}

describe("a new address for a site without the service", { timeout: 120_000 }, () => {
  it("is explained by install, which keeps threads if it is given the former address", async () => {
    const { site, url, page } = await siteWithThread();
    const install = (...flags) => site.command(["install", site.bare, ...flags]);
    expect(install("--public-url", url).stderr).not.toContain("has changed");
    const { status, stderr } = install("--public-url", `${url}/notes`);
    expect(status).toBe(0);
    expect(stderr).toMatch(/old permalinks[^]*threads/);
    expect(stderr).toContain(`--former-urls ${url}\n`);
    expect(stderr).not.toMatch(OF_THE_SERVICE);
    expect(page()).not.toContain("Second boat");
    expect(install("--former-urls", "old.example").stderr).toContain("not a plain http or https address");
    expect(install("--former-urls", url).status).toBe(0);
    expect(page()).toContain("Second boat");
  });

  it("is refused if it is no new domain", async () => {
    const { site, url } = await siteWithThread();
    const errorOf = (...words) => site.command(["move-domain", ...words]).stderr;
    expect(errorOf(url)).toContain("--from");
    expect(errorOf(`${url}/notes`)).toContain("on one domain");
    expect(errorOf("ftp://127.0.0.1")).toContain("not a plain http or https address");
    expect(errorOf(await newAddress(), "--from", await newAddress())).toContain("Leave out --from");
    expect(git(site.bare, "config", "status.publicUrl")).toBe(url);
  });

  it.skipIf(!HAS_CADDY || !findProgram("sshd"))("is moved to over ssh, twice and back", async () => {
    const [{ site, url, first, page }, sshd] = [await siteWithThread(), await startSshd()];
    const server = replaceableServer("caddy");
    await server.start(site.publicDirectory, { port: new URL(url).port });
    const remote = ["--repository", `ssh://127.0.0.1:${sshd.port}${site.bare}`, "--ssh", sshd.ssh];
    const [second, third] = [await newAddress(), await newAddress()];
    for (const next of [second, third, url]) {
      const early = site.command(["move-domain", next, ...remote]);
      expect(early.stderr).toContain("Nothing was changed.");
      await server.serve(next, early.stdout);
      const moved = site.command(["move-domain", next, ...remote]);
      expect(moved).toMatchObject({ status: 0, stderr: "" });
      expect(early.output + moved.output).not.toMatch(OF_THE_SERVICE);
      const permalink = first.replace(url, next);
      for (const old of [url, second].filter((it) => it !== next))
        expect(await answerOf(first.replace(url, old))).toMatchObject({ status: 301, location: permalink });
      // An answer to an unlisted status is unlisted, by whichever address it names that.
      site.ok(["post", "--reply-to", first, `Answer at ${new URL(next).port}`]);
      expect(page()).toMatch(new RegExp(`Second boat[^]*Answer at ${new URL(next).port}`));
      expect(site.read("index.html")).not.toContain("Answer at");
    }
    expect(git(site.bare, "config", "status.formerUrls")).toBe(`${second} ${third}`);
  });
});
