import { beforeAll, describe, expect, it } from "vitest";
import { portableTopic } from "../../src/author/statuses/topics";
import { fileOf } from "../support/archives.js";
import { createAuthor } from "../support/author.js";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { ask, ROUTED_SERVERS, startFileHost, startPreview } from "../support/servers.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";

const [COMPOSED, DECOMPOSED] = ["/topics/caf%C3%A9", "/topics/cafe%CC%81"];
const SPELT_APART = status("apart", "2026-03-02T10:15:00Z", {
  topic: "cafe\u0301",
  files: { "x_status_git_media_1.png": png(2, 2) },
});
const FILES = { ...SPELT_APART, ...status("whole", "2026-03-03T10:15:00Z", { topic: "caf\u00E9" }) };

describe("a topic in two Unicode spellings", () => {
  const sites = {};
  beforeAll(() => {
    for (const layout of ["routed", "static"])
      (sites[layout] = createSite({ config: { layout } })).push(FILES);
  });

  it("is one topic, under the composed name", () => {
    expect(sites.routed.json("topics/index.jsonld").items).toMatchObject([
      { "@id": PUBLIC_URL + COMPOSED, subject: "caf\u00E9", totalItems: 2 },
    ]);
  });

  it.for([...ROUTED_SERVERS, ["a file host", (root) => startFileHost(root, ""), true, "static"]])(
    "keeps its other addresses on %s",
    async ([, start, isInstalled, layout = "routed"], { skip }) => {
      skip(!isInstalled);
      const origin = await start(sites[layout].publicDirectory);
      const slash = layout === "static" ? "/" : "";
      for (const rest of [slash, `/apart${slash}`, ".jsonld", ".atom"]) {
        const { status, body } = await ask(origin, DECOMPOSED + rest);
        expect([status, body], rest).toEqual([200, expect.stringContaining("Status apart.")]);
        expect(body).toBe((await ask(origin, COMPOSED + rest)).body);
      }
      const [picture] = /\/attachments\/[^"]+/.exec((await ask(origin, `${COMPOSED}.jsonld`)).body);
      expect((await ask(origin, picture.replace(COMPOSED, DECOMPOSED))).bytes).toEqual(png(2, 2));
    },
  );

  it.skipIf(!HAS_BROWSER)("sends a reader on where the owner's shell draws the status", async () => {
    const site = createSite();
    site.push({ ...FILES, "status.html": "Mine" });
    const [origin, page] = [await startPreview(site.publicDirectory), await newPage()];
    await page.goto(`${origin}${DECOMPOSED}/apart`, { waitUntil: "commit" });
    await page.waitForURL(`${origin}${COMPOSED}/apart`);
    expect(await page.innerText("body")).toBe("Mine");
  });

  it("is one to the commands too, and a deletion reaches both addresses", () => {
    const author = createAuthor();
    author.push(FILES);
    expect(author.command(["post", "--topic", "caf\u00E9", "Status apart."]).stderr).toContain(
      "already in the topic",
    );
    author.ok(["delete", `${PUBLIC_URL}${DECOMPOSED}/apart`]);
    expect(JSON.stringify(author.files())).not.toMatch(/apart|e\u0301/);
  });
});

it.each([
  ["what?", "what"],
  ["a:b", "a-b"],
  ["CON", "CON-topic"],
  ["nul.txt", "nul-topic.txt"],
  ["end.", "end"],
  ['"aux"', "aux-topic"],
  ["???", "topic"],
  ["contact", "contact"],
  ["書 v1.2", "書 v1.2"],
])("suggests for the topic %j the name %j", (topic, name) => {
  expect(portableTopic(topic)).toBe(name);
});

it("warns of a topic that another system cannot check out, when it is first made", () => {
  const author = createAuthor();
  const post = (topic, text) => author.command(["post", "--no-push", "--topic", topic, text]);
  expect(post("what?", "One.")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: .*Windows.*"what" works/),
  });
  expect(post("what?", "Two.").stderr + post("garden", "One.").stderr).not.toContain("warning");
  expect(post("Garden", "One.").stderr).toContain('cannot tell the new topic "Garden" from "garden"');
  const feed = fileOf("2021-01-03T10:00:00Z\tOne.");
  expect(author.command(["import", "--dry-run", "--topic", "end.", feed]).stderr).toContain('"end" works');
});
