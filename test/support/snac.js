import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "./programs.js";
import { run, scratch } from "./sandbox.js";
import { freePort, startDaemon } from "./servers.js";
import { answerOf, formOf } from "./service.js";

/** Its threads may take a Move before the activity that came ahead of it, and it would try again only after minutes. */
export const RETRYING_AT_ONCE = { queue_retry_minutes: 0 };

/** A real snac2 with the user `bob`, driven through Mastodon's client API. */
export async function startSnac(settings = {}) {
  const [home, port] = [join(scratch(), "snac"), await freePort()];
  const snac = (command, args = [], options) =>
    run(findProgram("snac"), [command, home, ...args], options).stdout;
  snac("init", [], { input: `127.0.0.1\n${port}\n127.0.0.1:${port}\n\n\n` });
  const config = JSON.parse(readFileSync(join(home, "server.json"), "utf8"));
  const quiet = { protocol: "http", disable_email_notifications: true, disable_inbox_collection: true };
  // With its usual four threads all sending, none would be left to give us its key.
  writeFileSync(
    join(home, "server.json"),
    JSON.stringify({ ...config, ...quiet, num_threads: 16, ...settings }),
  );
  const [, passwd] = /password is (\S+)/.exec(snac("adduser", ["bob"]));
  const { seen } = await startDaemon(port, findProgram("snac"), ["httpd", home]);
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
  // Its client API deletes nothing and makes no poll, so these press the buttons of its own page.
  const press = (page, fields) =>
    answerOf(`${origin}/bob/admin/${page}`, {
      method: "POST",
      headers: {
        Authorization: `Basic ${btoa(`bob:${passwd}`)}`,
        "Content-Type": "application/x-www-form-urlencoded",
      },
      body: formOf(fields),
    });
  const deletePost = (id) => press("action", { action: "Delete", id, actor: `${origin}/bob` });
  const postPoll = (content, options) =>
    press("note", { content, poll_options: options.join("\n"), poll_multiple: "off", poll_end_secs: "3600" });
  const followers = () => readdirSync(join(home, "user/bob/followers"));
  /** Each as `Accept ACTOR`, or as `Follow ACTOR` while it awaits the answer. */
  const following = () =>
    readdirSync(join(home, "user/bob/following"))
      .filter((name) => /^[\da-f]+\.json$/.test(name))
      .map((name) => JSON.parse(readFileSync(join(home, "user/bob/following", name), "utf8")))
      .map(({ type, actor, object }) => `${type} ${type === "Accept" ? actor : object}`);
  return {
    following,
    home,
    snac,
    api,
    deletePost,
    postPoll,
    followers,
    log: () => seen.stderr,
    handle: `@bob@127.0.0.1:${port}`,
  };
}
