import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { png } from "../support/images.js";
import { startFederatedSite } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { run, scratch } from "../support/sandbox.js";
import { freePort, startDaemon } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, until } from "../support/service.js";

/** A real snac2 with the user `bob`, driven through Mastodon's client API. */
async function startSnac() {
  const [home, port] = [join(scratch(), "snac"), await freePort()];
  const snac = (command, args = [], options) =>
    run(findProgram("snac"), [command, home, ...args], options).stdout;
  snac("init", [], { input: `127.0.0.1\n${port}\n127.0.0.1:${port}\n\n\n` });
  const config = JSON.parse(readFileSync(join(home, "server.json"), "utf8"));
  const quiet = { protocol: "http", disable_email_notifications: true, disable_inbox_collection: true };
  // With its usual four threads all sending, none would be left to give us its key.
  writeFileSync(join(home, "server.json"), JSON.stringify({ ...config, ...quiet, num_threads: 16 }));
  const [, passwd] = /password is (\S+)/.exec(snac("adduser", ["bob"]));
  await startDaemon(port, findProgram("snac"), ["httpd", home]);
  const origin = `http://127.0.0.1:${port}`;
  const { text } = await answerOf(`${origin}/oauth/x-snac-get-token`, {
    method: "POST",
    body: formOf({ login: "bob", passwd }),
  });
  const api = async (path, fields) => {
    const method = fields ? "POST" : "GET";
    const headers = { Authorization: `Bearer ${text.trim()}`, "Content-Type": "application/json" };
    const response = await fetch(`${origin}/api/v1/${path}`, {
      method,
      headers,
      body: fields && JSON.stringify(fields),
    });
    return response.json();
  };
  // Its client API deletes nothing, so this presses the button of its own page.
  const deletePost = (id) =>
    answerOf(`${origin}/bob/admin/action`, {
      method: "POST",
      headers: {
        Authorization: `Basic ${btoa(`bob:${passwd}`)}`,
        "Content-Type": "application/x-www-form-urlencoded",
      },
      body: formOf({ action: "Delete", id, actor: `${origin}/bob` }),
    });
  return { snac, api, deletePost, handle: `@bob@127.0.0.1:${port}` };
}

it.skipIf(!HAS_CADDY || !findProgram("snac"))(
  "federates with snac2, both ways",
  { timeout: 300_000 },
  async () => {
    const [site, { snac, api, deletePost, handle }] = await Promise.all([startFederatedSite(), startSnac()]);
    const inTimeline = async (words) =>
      (await api("timelines/home")).find((it) => it.content.includes(words));
    snac("follow", ["bob", site.actor.id]);
    await until(async () => (await site.counts()).followers === 1);

    const picture = fileOf(png(3, 2), "boat.png");
    const url = site.ok([
      "post",
      "--cw",
      "Boats",
      "--attach",
      picture,
      "--alt",
      "A grey boat",
      `Hello ${handle}`,
    ]);
    const seen = await until(() => inTimeline("Hello"));
    expect(seen).toMatchObject({
      spoiler_text: "Boats",
      account: { display_name: "Notes" },
      media_attachments: [{ description: "A grey boat" }],
    });
    await until(async () => (await api("notifications")).some(({ type }) => type === "mention"));
    site.ok(["edit", "last", `Goodbye ${handle}`]);
    expect((await until(() => inTimeline("Goodbye"))).uri).toBe(seen.uri);

    const answer = await api("statuses", {
      status: "A fine boat",
      in_reply_to_id: seen.id,
      visibility: "public",
    });
    await api("statuses", { status: "Between us", in_reply_to_id: seen.id, visibility: "direct" });
    for (const action of ["favourite", "reblog"]) await api(`statuses/${seen.id}/${action}`, {});
    await until(async () => (await site.counts()).responses === 4);
    expect(site.ok(["responses", "approve", "--all"])).toBe(
      "published 3 responses, and left 1 that can never be.",
    );
    const page = async () => (await answerOf(url)).text;
    expect(await page()).toMatch(/^(?![^]*Between us)[^]*A fine boat[^]*>1 like<[^]*>1 boost</);

    site.ok(["post", "--reply-to", answer.url, "Thank you"]);
    expect((await until(() => inTimeline("Thank you"))).in_reply_to_id).toBe(answer.id);
    site.ok(["delete", "last"]);
    await api(`statuses/${seen.id}/unfavourite`, {});
    await deletePost(answer.uri);
    // It tells only its followers of that, so the weekly check has to find out.
    await until(async () => !(await inTimeline("Thank you")) && !/>\d+ likes?</.test(await page()));
    await site.withStore(({ jobs }) =>
      jobs.add({ kind: "recheck", subject: answer.uri, body: "", targets: [answer.uri] }),
    );
    await until(
      async () => !(await inTimeline("Thank you")) && !/>\d+ likes?<|A fine boat/.test(await page()),
    );
    snac("unfollow", ["bob", site.actor.id]);
    await until(async () => (await site.counts()).followers === 0);
  },
);
