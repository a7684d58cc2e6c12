import fc from "fast-check";
import { expect, it } from "vitest";
import { pushResponses, response } from "../support/responses.js";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";

const reply = (id, created, to) => status(id, created, { files: { x_status_git_reply: to } });
const shown = (page) => [...page.matchAll(/<p>Status (\S+)\.<\/p>/g)].map(([, id]) => id).join(" ");
const entryOf = (page, id) => page.split("<article").find((it) => it.includes(`<p>Status ${id}.</p>`));

function talkedAbout() {
  const site = createSite();
  site.push({
    ...status("a", "2026-01-01T00:00:00Z"),
    ...reply("a2", "2026-01-05T00:00:00Z", "urn:test:a"),
    ...reply("b", "2026-02-01T00:00:00Z", "https://b.example/@bob/r1"),
    ...reply("c", "2026-03-01T00:00:00Z", "https://b.example/notes/r2"),
  });
  pushResponses(site, {
    ...response("r1", "a", "2026-01-02T00:00:00Z", { name: "Bob :blobcat:" }),
    ...response("r2", "b", "2026-02-02T00:00:00Z"),
    ...response("r3", "a2", "2026-01-06T00:00:00Z"),
  });
  return site;
}

it("shows a whole conversation on its first status's page, and links each part to that", () => {
  const site = talkedAbout();
  expect(shown(site.read("statuses/2026-01/a.page.html"))).toBe("a a2 r1 b r2 c r3");
  const last = site.read("statuses/2026-03/c.page.html");
  expect(shown(last)).toBe("a r1 b r2 c");
  // What comes before is folded, so that a link opens at the status that it names.
  expect(last.indexOf("</details>")).toBeGreaterThan(last.indexOf("<p>Status r2."));
  for (const page of [last, site.read("index.html"), site.read("statuses/2026-03/index.html")]) {
    expect(entryOf(page, "c")).toMatch(/href="\/statuses\/2026-01\/a"[^>]*>Start of the conversation/);
    expect(entryOf(page, "c")).toMatch(/u-in-reply-to" href="https:\/\/b.example\/notes\/r2"[^>]*>Bob/);
  }
  expect(JSON.stringify(site.files())).not.toContain("blobcat");

  pushResponses(site, {});
  expect(JSON.stringify(site.files())).not.toMatch(/Bob|Status r\d/);
  expect(site.files()).toEqual(site.freshFiles());
});

it("keeps the variables that an owner's older templates use", () => {
  const site = talkedAbout();
  site.push({
    "templates/status.html":
      "{{#thread.before}}{{content}}{{/thread.before}}|{{#thread.after}}{{content}}{{/thread.after}}|{{#responses.replies}}{{content}}{{/responses.replies}}",
  });
  const parts = (path) => site.read(path).split("|").map(shown);
  expect(parts("statuses/2026-01/a.page.html")).toEqual(["", "a2", "r1"]);
  expect(parts("statuses/2026-02/b.page.html")).toEqual(["a r1", "", "r2"]);
});

it("continues along the longest run of replies, and shows all of a long thread at its start", () => {
  const site = createSite();
  site.push({
    ...manyStatuses(40, "2026-03-02T00:00:00Z", (n) => ({
      files: n > 0 ? { x_status_git_reply: `urn:test:n${n - 1}` } : {},
    })),
    ...reply("aside", "2026-02-28T09:30:00Z", "urn:test:n0"),
  });
  expect(entryOf(site.read("statuses/2026-02/index.html"), "n0")).toMatch(/\/n1"[^>]*>Continued/);
  const all = Array.from({ length: 40 }, (_, n) => `n${n}`).join(" ");
  expect(shown(site.read("statuses/2026-02/n0.page.html"))).toBe(`${all} aside`);
});

it("links to no missing status", () => {
  const site = createSite();
  const parent = status("a", "2026-01-01T00:00:00Z");
  site.push({
    ...parent,
    ...reply("b", "2026-02-01T00:00:00Z", `${PUBLIC_URL}/statuses/2026-01/a`),
    ...reply("c", "2026-02-02T00:00:00Z", "urn:test:a"),
  });
  site.push({ "2026/01": null });
  for (const path of ["index.html", "statuses/2026-02/b.page.html", "statuses/2026-02/c.page.html"]) {
    expect(site.read(path)).toContain("In reply to a status that is not here");
    expect(site.read(path)).not.toContain("u-in-reply-to");
  }
  site.push(parent);
  expect(site.read("index.html")).not.toContain("not here");
});

it("counts likes below the replies, and folds most of their names", () => {
  const site = createSite();
  site.push(status("a", "2026-01-01T00:00:00Z"));
  const likes = Array.from({ length: 150 }, (_, n) =>
    response(`l${100 + n}`, "a", "2026-01-02T00:00:00Z", { kind: "like", name: `Fan${n}` }),
  );
  pushResponses(site, Object.assign(response("r", "a", "2026-01-03T00:00:00Z"), ...likes));
  const [, unfolded, folded] = /Status r\.[^]*150 likes(.*)<details>(.*147 more.*)<\/details>/.exec(
    site.read("statuses/2026-01/a.page.html"),
  );
  expect([unfolded, folded].map((it) => it.match(/Fan\d+/g).length)).toEqual([3, 147]);
});

it("equals a fresh build as the parts of a conversation come and go", () => {
  const [statuses, readers] = [
    ["a", "b", "c", "d"],
    ["r1", "r2", "r3"],
  ];
  const target = fc.constantFrom(
    ...statuses.map((it) => `urn:test:${it}`),
    ...readers.map((it) => `https://b.example/@bob/${it}`),
  );
  const step = fc.oneof(
    fc.record({ n: fc.nat(3), to: fc.option(target), isGone: fc.constantFrom(false, false, false, true) }),
    fc.record({ answered: fc.array(fc.constantFrom(...statuses), { maxLength: 3 }) }),
  );
  const site = talkedAbout();
  site.push({ 2026: null });
  for (const { n, to, isGone, answered } of fc.sample(step, { seed: 5, numRuns: 20, unbiased: true })) {
    if (answered)
      pushResponses(
        site,
        Object.assign(
          {},
          ...answered.map((it, index) => response(readers[index], it, "2027-01-01T00:00:00Z")),
        ),
      );
    else
      site.push({
        [2000 + n]: null,
        ...(isGone ? {} : reply(statuses[n], `${2000 + n}-01-01T00:00:00Z`, to)),
      });
    expect(site.files()).toEqual(site.freshFiles());
  }
});
