import { readdirSync } from "node:fs";
import { imageMeta } from "image-meta";
import { beforeAll, describe, expect, it } from "vitest";
import { startDemo } from "../../demo/start";
import { afterFile } from "../support/after-file.js";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { ROOT, run, scratch } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { until } from "../support/service.js";

it("says how to mend a PORT that is taken or no number, and cleans up", async () => {
  const { port } = new URL(await startHttp((_, response) => response.end()));
  for (const [PORT, cause] of [
    [port, `port ${port} is in use.`],
    ["http", "PORT must be a number up to 65535."],
  ]) {
    const env = { PORT, TMPDIR: scratch() };
    expect(run(process.execPath, ["scripts/run.mjs", "demo/main.ts"], { cwd: ROOT, env })).toMatchObject({
      status: 1,
      stderr: `error: ${cause} Run make demo PORT=NUMBER with a free port, or leave PORT unset to have one chosen.\n`,
    });
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  }
});

describe("the demo", () => {
  let demo, first;
  const listed = async (...words) => JSON.parse(await demo.ask([...words, "--json"]));
  const timeline = () => listed("timeline", "--limit", "99");
  const notifications = () => listed("notifications", "--peek", "--limit", "99");
  const postWith = (words) => first.timeline.find(({ html }) => html.includes(words));
  const answerTo = (url) =>
    until(async () => (await notifications()).find(({ post }) => post?.parent?.url === url));

  beforeAll(async () => {
    demo = await startDemo({ port: 0, project: ROOT });
    afterFile(demo.stop);
    first = { timeline: await timeline(), notifications: await notifications() };
  }, 120_000);

  it("has a timeline with each kind of post, whose pictures load", async () => {
    for (const field of ["boosted", "poll", "summary", "parent", "title", "attachments"])
      expect(
        first.timeline.some((post) => post[field]),
        field,
      ).toBe(true);
    const { attachments, author } = postWith("kettle on");
    for (const [url, width] of [
      [attachments[0].url, attachments[0].width],
      [author.avatar, 128],
    ])
      expect(imageMeta(await (await fetch(url)).arrayBuffer().then(Buffer.from))).toMatchObject({
        type: "png",
        width,
      });
  });

  it("has an inbox, a published reply, a draft, a scheduled post and a private one", async () => {
    const unread = first.notifications.filter(({ isRead }) => !isRead);
    expect(new Set(unread.map(({ kind }) => kind))).toEqual(
      new Set(["reply", "message", "like", "boost", "follow"]),
    );
    expect(unread.filter(({ kind, waitsAs }) => kind === "reply" && waitsAs)).toHaveLength(2);
    const approved = (await listed("responses", "approved")).find(({ kind }) => kind === "reply");
    expect(await (await fetch(approved.about.url)).text()).toMatch(
      /Is that the mail boat.*on time for once/s,
    );
    expect(await demo.statusGit("list", "--drafts")).toMatch(/\(scheduled\) Spring tide.*Things found/s);
    expect(await demo.ask(["private", "list"])).toContain("For followers only");
  });

  it("answers a reply in public, and a private message in private", async () => {
    const message = first.notifications.find(({ kind }) => kind === "message").post;
    const reply = await demo.statusGit(
      "post",
      "--reply-to",
      postWith("sourdough").url,
      "Many happy returns!",
    );
    const secret = await demo.statusGit("post", "--reply-to", message.url, "I will bring candles.");
    expect(await answerTo(reply)).toMatchObject({ kind: "reply", accounts: [{ name: "The Crooked Loaf" }] });
    expect(await answerTo(secret)).toMatchObject({ kind: "message", post: { visibility: "direct" } });
  });

  it("answers a like, a vote and a follow", async () => {
    const [liked, poll] = [postWith("kettle on"), postWith("Which bun")];
    await demo.ask(["like", liked.url]);
    await demo.ask(["vote", poll.url, "1"]);
    await demo.ask(["follow"], [demo.stranger]);
    expect((await answerTo(liked.url)).post.html).toContain("Thank you for the like");
    await until(async () => (await timeline()).find(({ id }) => id === poll.id).edited);
    const posts = await timeline();
    expect(posts.find(({ id }) => id === poll.id).poll.options.map(({ votes }) => votes)).toEqual([
      15, 19, 6,
    ]);
    expect(posts.some(({ html }) => html.includes("Eleven seals"))).toBe(true);
    expect(await listed("following")).toContainEqual(
      expect.objectContaining({ handle: demo.stranger, isAccepted: true }),
    );
  });

  it.skipIf(!HAS_BROWSER)("gives a link that signs a browser in, and opens the app", async () => {
    const page = await newPage();
    await page.goto(await demo.pairingLink());
    await page.getByRole("button", { name: "Post", exact: true }).waitFor();
    expect(page.url()).toBe(`${demo.url}/write`);
  });
});
