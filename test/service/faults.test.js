import { once } from "node:events";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { png } from "../support/images.js";
import { createKillPlan } from "../support/kill-plan.js";
import { coldCli, git, readFiles } from "../support/sandbox.js";
import { answerOf, formOf, HAS_CADDY, multipartOf, startServedSite, until } from "../support/service.js";

describe.skipIf(!HAS_CADDY)("the service, through Caddy", () => {
  let site;
  beforeAll(async () => (site = await startServedSite()) && undefined);

  const post = (content, options) => site.send(formOf({ content }), options);
  const timesStored = (text) =>
    git(site.bare, "grep", "--count", "", "live", "--", "*/text")
      .split("\n")
      .filter((line) => git(site.bare, "show", line.replace(/:\d+$/, "")) === text).length;
  const publishedTexts = () => site.json("all.json").items.map((it) => it.content_text ?? it.content_html);
  const timesPublished = (text) => publishedTexts().filter((it) => it.includes(text)).length;

  it("takes five requests and a laptop's push at once, each exactly once", async () => {
    const texts = ["Phone A", "Phone B", "Phone C", "Phone D", "Phone E"];
    const laptop = coldCli(site.work, ["post", "The laptop"]);
    const answers = await Promise.all(texts.map((text) => post(text)));
    expect([(await laptop).status, ...answers.map(({ status }) => status)]).toEqual([
      0,
      ...texts.map(() => 201),
    ]);
    for (const text of [...texts, "The laptop"])
      expect([text, timesStored(text), timesPublished(text)]).toEqual([text, 1, 1]);
  });

  it("takes a request with one key once, and the same words without a key twice", async () => {
    const options = { headers: { "Idempotency-Key": "k" } };
    const [first, second] = await Promise.all([post("Keyed", options), post("Keyed", options)]);
    expect(second.location).toBe(first.location);
    expect((await post("Again")).location).not.toBe((await post("Again")).location);
    expect([timesPublished("Keyed"), timesPublished("Again")]).toEqual([1, 2]);
  });

  it("loses and doubles nothing, whichever step it is killed at", async () => {
    const plan = createKillPlan();
    await site.stop();
    await site.start(plan.options);
    let kills = 0;
    // Up to the answer. An app tries again only if it got none, and this one sends no key.
    for (let step = 1; ; step++) {
      // So that what the last request has caused takes none of this one's steps.
      await site.settle();
      plan.arm(step);
      const { status } = await post(`Step ${step}.`);
      plan.disarm();
      await site.stop("SIGKILL");
      await site.start(plan.options);
      if (status !== 201) expect([status, (await post(`Step ${step}.`)).status]).toEqual([502, 201]);
      expect([step, timesPublished(`Step ${step}.`)]).toEqual([step, 1]);
      if (status === 201) break;
      kills++;
    }
    expect(kills).toBeGreaterThan(5);
    expect(site.files()).toEqual(site.freshFiles());
    git(site.bare, "fsck", "--no-dangling");
  });

  it("reports a failed publish, keeps the text, and publishes it once when mended", async () => {
    renameSync(site.publicDirectory, `${site.publicDirectory}.aside`);
    writeFileSync(site.publicDirectory, "in the way");
    const failed = await post("Kept safe");
    expect([failed.status, failed.location, timesStored("Kept safe")]).toEqual([500, null, 1]);
    expect(failed.json.error_description).toMatch(/saved in git, but not published yet: .*public/);
    expect((await answerOf(site.at("health"))).status).toBe(503);

    rmSync(site.publicDirectory);
    renameSync(`${site.publicDirectory}.aside`, site.publicDirectory);
    expect([(await post("Kept safe")).status, timesPublished("Kept safe")]).toEqual([201, 1]);
    expect((await answerOf(site.at("health"))).json).toMatchObject({ status: "ok" });
  });

  it.each([
    ["micropub", "application/json", 4, "4 MiB"],
    ["micropub", "multipart/form-data; boundary=x", 50, "50 MiB"],
    ["media", "multipart/form-data; boundary=x", 50, "50 MiB"],
    ["token", "application/x-www-form-urlencoded", 1 / 16, "64 KiB"],
  ])("refuses a large body for %s as %s before it has arrived", async (to, type, mebibytes, limit) => {
    const headers = {
      Authorization: `Bearer ${site.token}`,
      "Content-Type": type,
      "Content-Length": mebibytes * 2 ** 20 + 1,
      Expect: "100-continue",
    };
    const asking = request(site.at(to), { method: "POST", headers }).on("error", () => {});
    asking.flushHeaders();
    const [response] = await once(asking, "response");
    expect([response.statusCode, (await response.toArray()).join("")]).toEqual([
      413,
      expect.stringContaining(limit),
    ]);
    asking.destroy();
  });

  it("drops a body of no stated length as it passes the limit", async () => {
    const asking = request(`http://127.0.0.1:${site.servicePort}/.status-git/token`, { method: "POST" });
    asking.on("error", () => {}).write("a".repeat(70_000));
    expect((await once(asking, "response"))[0].statusCode).toBe(413);
    asking.destroy();
  });

  it("changes nothing without a token of the right scope", async () => {
    const url = await site.create({ content: ["Guarded"] });
    const picture = png(7, 5);
    const isStored = () =>
      Object.values(readFiles(join(site.bare, "status-git-service"), "latin1")).some((it) =>
        it.includes(picture.toString("latin1")),
      );
    const state = () => [site.tip(), isStored()];
    const before = state();
    for (const [body, to, lacking] of [
      [formOf({ content: "x" }), "micropub", ["update", "delete", "media", "read"]],
      [{ action: "update", url, replace: { content: ["x"] } }, "micropub", ["create", "delete"]],
      [formOf({ action: "delete", url }), "micropub", ["create", "update", "undelete"]],
      [formOf({ action: "undelete", url }), "micropub", ["create", "update"]],
      [multipartOf({ file: new File([picture], "a.png") }), "media", ["delete", "read"]],
    ]) {
      for (const [token, error] of [
        ["", "unauthorized"],
        ["wrong", "unauthorized"],
        [site.newToken(lacking), "insufficient_scope"],
      ])
        expect(await site.send(body, { to, token })).toMatchObject({ status: 401, json: { error } });
    }
    expect((await site.query({ q: "source" }, site.newToken(["media"]))).status).toBe(401);
    expect(state()).toEqual(before);
    await site.send(multipartOf({ file: new File([picture], "a.png") }), { to: "media" });
    expect([before[1], isStored()]).toEqual([false, true]);
    const drafted = await post("Only a draft", { token: site.newToken(["draft"]) });
    expect([drafted.status, timesPublished("Only a draft")]).toEqual([202, 0]);
  });

  it("releases what is scheduled, by an app or from a clone", async () => {
    const later = new Date(Date.now() + 3_600_000).toISOString();
    expect((await site.send(formOf({ content: "In an hour", published: later }))).status).toBe(202);
    const { output } = site.command([
      "post",
      "--at",
      new Date(Date.now() + 3000).toISOString(),
      "In a moment",
    ]);
    expect(output).not.toMatch(/cron/);
    await until(() => timesPublished("In a moment"));
    expect(timesPublished("In an hour")).toBe(0);
  });

  it("finishes a request when it is stopped, and the site is served without it", async () => {
    onTestFinished(() => site.start());
    const tip = site.tip();
    const posting = post("Last words");
    await until(() => site.tip() !== tip);
    expect(await site.stop()).toMatchObject({ status: 0, stdout: expect.stringMatching(/stopped\n$/) });
    const { status, location } = await posting;
    expect([status, (await answerOf(location)).status]).toEqual([201, 200]);
    expect((await answerOf(site.at("health"))).status).toBe(502);
    expect((await answerOf(site.ok(["post", "Still here"]))).status).toBe(200);
  });
});
