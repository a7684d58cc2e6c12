import { readFileSync, readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { openFeeds, serveFiles } from "../support/feeds.js";
import { startPreview } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const PICTURE = readFileSync(
  `test/fixtures/media/${readdirSync("test/fixtures/media").find((name) => name.endsWith(".jpg"))}`,
);
const plain = status("plain", "2026-01-02T00:00:00Z", {
  text: `One.\n\n${"Two <https://l.example/> words. ".repeat(9)}`,
});
const warned = (text) =>
  status("warned", "2026-01-03T00:00:00Z", {
    text,
    files: {
      x_status_git_summary: "Food",
      x_status_git_reply: "https://elsewhere.example/1",
      "x_status_git_media_1.jpg": PICTURE,
      "x_status_git_media_1.alt": "A cake",
    },
  });

it.each([
  ["its feed", "/", "/all.atom", "en"],
  ["its feed in another language", "/", "/all.atom", "de"],
  ["its JSON-LD", "/about.jsonld", "/about.jsonld", "en"],
])("follows a site of ours through %s", async (_, path, account, language) => {
  const site = createSite();
  const origin = await startPreview(site.publicDirectory);
  const publish = (files) => (site.push(files), site.byHand(["--public-url", origin]));
  publish({
    "site.json": JSON.stringify({ title: "Bo", language }),
    ...status("titled", "2025-12-01T00:00:00Z", { files: { "2=t": "A title" } }),
    ...plain,
    ...warned("Cake."),
  });
  const { following, timeline, pollAll } = openFeeds();
  const { follow } = await following.follow(origin + path);
  expect(follow).toMatchObject({ account: origin + account, name: expect.stringContaining("Bo") });
  expect(timeline().map(({ content }) => content.title)).toEqual([undefined, undefined, "A title"]);
  expect(timeline()[0]).toMatchObject({
    url: `${origin}/statuses/2026-01/warned`,
    parent: "https://elsewhere.example/1",
    content: {
      html: "<p>Cake.</p>",
      summary: "Food",
      attachments: [{ kind: "image", description: "A cake" }],
    },
  });

  publish({ ...warned("Pie."), ...Object.fromEntries(Object.keys(plain).map((name) => [name, null])) });
  await pollAll();
  expect(timeline().map(({ content }) => content.html)).toEqual(["<p>Pie.</p>", "<p>Status titled.</p>"]);
});

it("follows a site of the original's, which names no feed, and asks it conditionally", async () => {
  const [AS, SIOC] = ["https://www.w3.org/ns/activitystreams#", "http://rdfs.org/sioc/ns#"];
  const link = (name) => ({ "@id": AS + name, "@type": "id" });
  const context = {
    ...{ streams: link("streams"), current: link("current"), items: link("items"), Thread: `${SIOC}Thread` },
    ...{
      Microblog: "http://rdfs.org/sioc/types#Microblog",
      content: `${SIOC}content`,
      created: "http://purl.org/dc/terms/created",
    },
  };
  const document = (ETag, fields) => (request) =>
    request.headers["if-none-match"] === ETag
      ? { status: 304 }
      : { headers: { ETag }, body: JSON.stringify({ "@context": context, ...fields }) };
  const page = (href) => ({
    headers: { "Content-Type": "text/html" },
    body: `<link rel="meta" type="application/ld+json" href="${href}">`,
  });
  const post = (day) => ({
    "@id": `/2022-08/${day}`,
    created: `2022-08-${day}T00:00:00Z`,
    content: `<p>Day ${day}</p>`,
  });
  const { origin, files, requests } = await serveFiles({
    "/": page("/about.jsonld"),
    "/statuses": page("/statuses.jsonld"),
    "/2022-08": page("/2022-08.jsonld"),
    "/about.jsonld": document("a", {
      "@id": "/",
      "@type": "Microblog",
      streams: [{ "@id": "/statuses", "@type": "Thread" }],
    }),
    "/statuses.jsonld": document("b", { "@id": "/statuses", "@type": "Thread", current: "/2022-08" }),
    "/2022-08.jsonld": document("c", { "@id": "/2022-08", "@type": "Thread", items: [post(10)] }),
  });
  const { following, timeline, pollAll } = openFeeds();
  await following.follow(origin);
  requests.length = 0;
  await pollAll();
  expect(requests.map(({ headers }) => headers["if-none-match"])).toEqual(["a", "b", "c"]);
  const fresh = { ...post(11), created: new Date().toISOString() };
  files["/2022-08.jsonld"] = document("d", {
    "@id": "/2022-08",
    "@type": "Thread",
    items: [post(10), fresh],
  });
  await pollAll();
  expect(timeline().map(({ url }) => url)).toEqual([`${origin}/2022-08/11`, `${origin}/2022-08/10`]);
});
