import { expect, it } from "vitest";
import { parseTime } from "../../src/model/time";
import { revisionOf } from "../../src/service/site/revision";
import { openCore } from "../support/core.js";
import { objectAt, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { HAS_CADDY, until } from "../support/service.js";
import { status } from "../support/site.js";

it.skipIf(!HAS_CADDY)(
  "announces, serves, edits and deletes an unlisted status, outside the outbox",
  async () => {
    const site = await startFederatedSite({ files: status("old", "2026-01-02T10:00:00Z") });
    const peer = await startPeer(site);
    const bob = await peer.person("bob").follow();
    const created = new Date().toISOString();
    const withVisibility = (visibility) => status("quiet", created, { files: { visibility } });
    const permalink = `${site.url}/statuses/${created.slice(0, 7)}/quiet`;
    const outbox = async () =>
      (await objectAt(`${site.actor.outbox}?cursor=0`)).orderedItems.map(({ object }) => object.url);

    site.push(withVisibility("unlisted"));
    const { object: note } = await peer.gets("Create", permalink);
    expect(note).toMatchObject({ to: [site.actor.followers], cc: [PUBLIC] });
    expect([(await objectAt(permalink)).id, (await objectAt(note.id)).url]).toEqual([note.id, permalink]);
    expect([(await objectAt(site.actor.outbox)).totalItems, await outbox()]).toEqual([
      1,
      [`${site.url}/statuses/2026-01/old`],
    ]);

    await bob.send({ type: "Create", object: bob.note("Heard.", { inReplyTo: note.id }) });
    await until(async () => JSON.stringify(await site.waiting()).includes("Heard."));

    await site.send({ action: "update", url: permalink, replace: { content: ["Edited."] } });
    expect((await peer.gets("Update", "Edited.")).object.cc).toEqual([PUBLIC]);

    site.pull();
    const [path] = Object.keys(withVisibility("")).filter((it) => it.endsWith("/visibility"));
    site.push({ [path]: "public" });
    await until(() => peer.all("Update").some(({ object }) => object.to?.includes(PUBLIC)));
    expect(await outbox()).toContain(permalink);

    site.push({ [path]: "unlisted" });
    await site.send({ action: "delete", url: permalink });
    await peer.gets("Delete", note.id);
  },
);

it("keeps a draft unlisted when it is published, and makes a revision of each change of visibility", async () => {
  const { posting, site, author } = await openCore();
  const fields = { text: "Quiet words", attachments: [], draft: "kept", visibility: "unlisted" };
  const draft = site.addressOf((await posting.create(() => fields)).status);
  const { status: published } = await posting.update(draft, () => ({
    publication: parseTime("2026-03-01T00:00:00Z"),
  }));
  const change = async (visibility) =>
    (await posting.update(site.addressOf(published), () => ({ visibility }))).status;
  expect(author.read(`statuses/2026-03/${published.id}.page.html`)).toContain("noindex");
  expect(author.read("index.html")).not.toContain("Quiet words");

  expect(revisionOf(await change("public"))).not.toBe(revisionOf(published));
  expect(author.read("index.html")).toContain("Quiet words");
  expect(revisionOf(await change("unlisted"))).toBe(revisionOf(published));
  expect(author.read("index.html")).not.toContain("Quiet words");
});
