import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { HAS_APP, startTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { withCommands } from "../support/commands.js";
import { startFederatedSite } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { answerOf, formOf, until } from "../support/service.js";
import { startSnac } from "../support/snac.js";
import { pairedPhone } from "../support/writing-page.js";

const VIEWS = [
  "write",
  "home",
  "inbox",
  "inbox/waiting",
  "inbox/published",
  "posts",
  "find",
  "person/0",
  "settings",
];
const SETTINGS = ["profile", "following", "followers", "rules", "sign-ins", "health"].map(
  (it) => `settings/${it}`,
);

describe.skipIf(!HAS_APP)("the app", () => {
  let site;
  beforeAll(async () => {
    const town = await startTown({ siteJson: { language: "ar" } });
    site = town.site;
    const bob = await (await town.followed("bob", { name: "Bob ".repeat(40) })).follow();
    await bob.post(`مرحبا ${"x".repeat(300)} <pre>${"y".repeat(300)}</pre>`, { inReplyTo: town.note.id });
    await bob.post("Psst", { to: [site.actor.id] });
    await bob.send({ type: "Like", object: town.note.id });
  });

  it.each([
    ["a narrow phone in the dark", { viewport: { width: 320, height: 600 }, colorScheme: "dark" }],
    ["a desktop", { viewport: { width: 1280, height: 800 }, isMobile: false, hasTouch: false }],
  ])("fits %s from right to left, and passes axe in every view", async (_, options) => {
    const { page, settled } = await pairedPhone(site, options);
    for (const view of [...VIEWS, ...SETTINGS]) {
      await page.evaluate((it) => (location.hash = `/${it}`), view);
      await settled();
      const isTooWide = await page.evaluate(
        () => document.documentElement.scrollWidth > document.documentElement.clientWidth,
      );
      expect([view, isTooWide, await accessibilityFaults(page)]).toEqual([view, false, []]);
      expect(await page.locator("html[dir=rtl] h1").innerText()).toMatch(/\p{Script=Arabic}/u);
    }
    expect(page.faults).toEqual([]);
  });

  it("explains a refusal in the site's language", async () => {
    const { page, outcome } = await pairedPhone(site);
    await page.locator("[name=visibility]").selectOption("direct");
    await page.locator("[name=content]").fill("bob@social.example مرحبا");
    await page.locator("#send").click();
    await page.locator("#outcome.failure").waitFor();
    expect((await outcome()).replace("@ann@social.example", "")).not.toMatch(/[a-z]/i);
  });

  it("has one small script, and a policy that lets no other run", async () => {
    const { page } = await pairedPhone(site);
    const policy = (await page.reload()).headers()["content-security-policy"];
    expect(policy).toMatch(/^default-src 'none'; script-src 'sha256-[^' ]+'; style-src 'sha256-[^' ]+';/);
    expect(policy.replace(site.url, "")).not.toMatch(/unsafe|https?:|data:|\*/);
    const scripts = await page.locator("script").allTextContents();
    expect([scripts.length, gzipSync(scripts[0]).length < 100_000]).toEqual([1, true]);
    await page.evaluate(() =>
      document.body.append(
        Object.assign(document.createElement("script"), { textContent: "window.ran = 1" }),
      ),
    );
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
  });

  it("answers none of its calls without both the cookie and the proof, whatever token is shown", async () => {
    const source = readFileSync("src/service/wire/app-calls.ts", "utf8");
    const names = source.slice(source.indexOf("interface Queries")).match(/(?<=^ {2})\w+(?=: \[)/gm);
    expect(names).toEqual(expect.arrayContaining(["summary", "setPush"]));
    const paired = await answerOf(site.at("pair"), {
      method: "POST",
      body: formOf({ code: site.pairingLink() }),
    });
    const Cookie = paired.headers.get("Set-Cookie").split(";")[0];
    const appToken = await site.say("token", "script", "--mastodon");
    for (const name of names) {
      const ask = async (headers) =>
        (await answerOf(site.at(`app/${name}`), { method: "POST", body: "{}", headers })).status;
      const statuses = [
        await ask({ Cookie }),
        ...(await Promise.all([site.token, appToken].map((it) => ask({ Authorization: `Bearer ${it}` })))),
      ];
      expect([name, ...statuses]).toEqual([name, 403, 401, 401]);
    }
  });

  it("works below a base path, also with the service down", async () => {
    const { site } = await startTown({ basePath: "/notes" });
    const phone = await pairedPhone(site);
    expect(await phone.send("Below a path")).toContain(`${site.url}/statuses/`);
    await (await phone.visit("Home")).card("Below a path").waitFor();
    await phone.installed();
    await site.stop();
    await (await (await phone.open()).visit("Home")).card("Below a path").waitFor();
  });

  it.skipIf(!findProgram("snac"))(
    "follows, likes, answers and writes in private to someone on snac2",
    async () => {
      const [site, { api, handle, followers }] = [
        withCommands(await startFederatedSite()),
        await startSnac(),
      ];
      const phone = await pairedPhone(site);
      const appears = (locator) => until(async () => (await phone.comeBack(), locator.count()));
      const told = (check) => until(async () => (await api("notifications")).find(check));
      await phone.visit("Home", "Find people");
      await phone.page.getByRole("searchbox").fill(handle);
      await phone.page.keyboard.press("Enter");
      await phone.button("Follow").click();
      await until(() => followers().length > 0);
      await api("statuses", { status: "Hello from snac" });
      await phone.visit("Home");
      await appears(phone.card("Hello from snac"));
      await phone.button("Like", phone.card("Hello from snac")).click();
      await told(({ type }) => type === "favourite");
      await phone.button("Reply", phone.card("Hello from snac")).click();
      await phone.send("Hello from the app");
      const { status: seen } = await told(({ status }) => status?.content.includes("Hello from the app"));

      await api("statuses", { status: "A secret", in_reply_to_id: seen.id, visibility: "direct" });
      await phone.visit("Inbox");
      await appears(phone.response(/Private message[^]*A secret/));
      await phone.button("Reply", phone.response("A secret")).click();
      await phone.send("Safe with me");
      const { status } = await told((it) => it.status?.content.includes("Safe with me"));
      expect([status.visibility, site.texts(), phone.page.faults]).toEqual([
        // Its client API calls all that is not public "private".
        expect.stringMatching(/^(?:private|direct)$/),
        ["Hello from the app"],
        [],
      ]);
    },
  );
});
