import { networkPolicy } from "../../src/network/guarded-fetch";
import { setUpFeeds } from "../../src/service/channels/feeds/setup";
import { Following } from "../../src/service/core/following/following";
import { PostIntake } from "../../src/service/core/reading/post-intake";
import { Rules } from "../../src/service/core/responses/rules";
import { JobRunner } from "../../src/service/jobs/job-runner";
import { startHttp } from "./servers.js";
import { PUBLIC_URL } from "./site.js";
import { newStore } from "./store.js";

/** The feeds channel on an empty database. `notices` holds those that stand, and `told` all that were given. */
export function openFeeds() {
  const store = newStore();
  const [rules, notices, told] = [new Rules(store.rules), new Map(), []];
  const notifier = {
    notice: (key, text) => (notices.set(`notice ${key}`, text), told.push(text)),
    withdraw: (key) => notices.delete(key),
  };
  const [site, network, postIntake] = [
    { url: PUBLIC_URL },
    networkPolicy(true),
    new PostIntake(store, rules),
  ];
  const feeds = setUpFeeds({ site, store, network, rules, postIntake, notifier });
  return {
    ...{ store, rules, notices, told, feeds },
    following: new Following(PUBLIC_URL, store, rules, new JobRunner(store.jobs), [feeds.follower]),
    timeline: () => store.posts.timeline({ limit: 200 }),
    /** Polls every feed that is still asked, as if its time had come. */
    pollAll() {
      for (const follow of store.follows.list())
        if (follow.dueAt !== undefined) store.follows.set(follow.account, { ...follow, dueAt: 1 });
      return feeds.pollDue();
    },
  };
}

/** Serves `files`, which a test may change. Each is a body, `{ status, headers, body }`, or a function that gives one. */
export async function serveFiles(files) {
  const requests = [];
  const origin = await startHttp(async (request, response) => {
    requests.push(request);
    const file = files[request.url] ?? { status: 404 };
    const answer = typeof file === "function" ? await file(request) : file;
    const { status = 200, headers, body } = typeof answer === "string" ? { body: answer } : answer;
    response.writeHead(status, headers).end(body);
  });
  return { origin, files, requests };
}

export const rss = (...items) =>
  `<?xml version="1.0"?><rss version="2.0"><channel><title>Ann's blog</title><link>https://ann.example/</link>${items.join("")}</channel></rss>`;

export const item = (id, text = id, time = Date.now() - 1000) =>
  `<item><guid>${id}</guid><pubDate>${new Date(time).toUTCString()}</pubDate><description><![CDATA[<p>${text}</p>]]></description></item>`;
