import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER } from "../support/browser.js";
import { png } from "../support/images.js";
import { objectAt, startFederatedSite, startPeer } from "../support/peer.js";
import { answerOf, formOf, HAS_CADDY } from "../support/service.js";
import { status } from "../support/site.js";
import { pairedPhone } from "../support/writing-page.js";

const KEEP_BOTH = "Save mine as a new draft";
let site;

const stored = (words) => site.texts().filter((it) => it.includes(words));
const isPublished = (words) => site.read("all.json").includes(words);
const replace = (url, properties, headers) =>
  site.send({ action: "update", url, replace: properties }, { headers });

beforeAll(async () => {
  if (HAS_CADDY) site = await startFederatedSite({ files: status("one", "2026-01-02T10:00:00Z") });
});

describe.skipIf(!HAS_CADDY)("Micropub", () => {
  const post = (content, key, options) =>
    site.send(formOf({ content }), { headers: { "Idempotency-Key": key }, ...options });

  it("refuses a key that it has seen with other content, and names the first status", async () => {
    const first = await post("Key: first", "reused");
    expect(await post("Key: second", "reused")).toMatchObject({
      status: 422,
      json: { error: "idempotency_key_reused", url: first.location },
    });
    expect((await post("Key: first", "reused", { token: site.newToken() })).location).toBe(first.location);
    expect(stored("Key:")).toEqual(["Key: first"]);
  });

  it("does not bring back a deleted status when its request comes again", async () => {
    await site.send({ action: "delete", url: (await post("Regretted", "late")).location });
    expect([(await post("Regretted", "late")).status, stored("Regretted")]).toEqual([410, []]);
  });

  it("changes or deletes a status only at the revision that is named", async () => {
    const url = await site.create({ content: ["Revision one"] });
    const { revision } = (await site.query({ q: "source", url })).json["status-git"];
    const headers = { "If-Match": `"${revision}"` };
    expect((await replace(url, { content: ["Revision two"] }, headers)).status).toBe(200);
    expect((await replace(url, { content: ["Revision three"] }, headers)).status).toBe(412);
    expect((await site.send({ action: "delete", url }, { headers })).status).toBe(412);
    expect(stored("Revision")).toEqual(["Revision two"]);
  });

  it("publishes at once what a phone with a fast clock sends", async () => {
    const ahead = (seconds) =>
      site.send(
        formOf({
          content: `${seconds} ahead`,
          published: new Date(Date.now() + seconds * 1000).toISOString(),
        }),
      );
    expect([(await ahead(40)).status, (await ahead(600)).status]).toEqual([201, 202]);
  });

  it("says so when a category cannot be the topic", async () => {
    const { status, json } = await site.send(formOf({ content: "Tagged", category: "a/b" }));
    expect([status, json.warning]).toEqual([201, expect.stringContaining('the topic "a/b"')]);
  });

  it("answers a private message in public only when told to", async () => {
    const message = await (await startPeer(site)).person("bob").post("Psst", { to: [site.actor.id] });
    const answer = (more) => site.send(formOf({ content: "Heard you", "in-reply-to": message.id, ...more }));
    expect((await answer()).json.warning).toContain("it was sent in private");
    const url = await site.create({ content: ["No answer yet"] });
    expect((await replace(url, { "in-reply-to": [message.id] })).status).toBe(400);
    expect(stored("Heard you")).toEqual([]);
    expect((await answer({ visibility: "public" })).status).toBe(201);
  });
});

describe.skipIf(!HAS_CADDY || !HAS_BROWSER)("the app loses no words", () => {
  let phone;
  beforeEach(async () => {
    phone = await pairedPhone(site, { timezoneId: "Asia/Tokyo" });
    return () => phone.page.context().close();
  });

  it("when an answer is lost and the owner writes something else", async () => {
    await phone.loseNextAnswer();
    expect(await phone.send("Lost 1")).toContain("your text is kept");
    expect(await phone.send("Lost 12")).toMatch(/^Published\..*earlier text had arrived/);
    expect(stored("Lost ")).toEqual(["Lost 1", "Lost 12"]);
  });

  it.each([
    ["now public", () => {}, 2],
    ["now a draft", async () => (await phone.option("Keep as a draft")).check(), 0],
    ["now scheduled", async () => (await phone.option("Time, if not now")).fill("2099-01-02T09:00"), 0],
  ])("and says that an unanswered text is %s", async (state, prepare, links) => {
    await prepare();
    await phone.loseNextAnswer();
    expect(await phone.send(`Unanswered, ${state}`)).toMatch(
      /^There is no connection.*may have arrived.*safe/,
    );
    await expect.poll(phone.listed).toContain(`Unanswered, ${state}`);
    expect(await phone.send("Something else")).toContain(`arrived after all: it is ${state}.`);
    expect(await phone.page.getByRole("status").getByRole("link").count()).toBe(links);
  });

  it("when Cancel is pressed by mistake", async () => {
    const url = await site.create({ content: ["Cancelled"] });
    await phone.open();
    const cancel = () => phone.button("Cancel").click();
    await phone.press("Edit", "Cancelled");
    expect(await phone.decline(cancel)).toBeUndefined();
    await phone.press("Edit", "Cancelled");
    await phone.box.fill("Cancelled, with more");
    expect(await phone.decline(cancel)).toBe("Throw this text away?");
    expect(await phone.box.inputValue()).toBe("Cancelled, with more");
    await replace(url, { content: ["Cancelled, and changed elsewhere"] });
    await cancel();
    await expect.poll(phone.listed).toContain("Cancelled, and changed elsewhere");
    expect([await phone.box.inputValue(), await phone.unsent()]).toEqual(["", []]);
  });

  it("when the answer to Delete is lost, and the first Undo fails", async () => {
    await site.create({ content: ["Wanted back"] });
    await phone.open();
    await phone.loseNextAnswer();
    await phone.press("Delete", "Wanted back");
    expect(await phone.outcome()).toMatch(/may have been done\. Trying again is safe\. Undo$/);
    expect(await phone.listed()).not.toContain("Wanted back");
    await phone.loseNextRequest();
    expect(await phone.choose("Undo")).toContain("There is no connection");
    expect(stored("Wanted back")).toEqual([]);
    await phone.button("Undo").click();
    await expect.poll(phone.listed, { timeout: 30_000 }).toContain("Wanted back");
  });

  it.each([
    ["changed", (url) => replace(url, { name: ["A title"] }), 1],
    ["deleted", (url) => site.send({ action: "delete", url }), 0],
  ])("when Delete is pressed on a status that was %s elsewhere", async (how, overtake, left) => {
    const url = await site.create({ content: [`Since ${how}`] });
    await phone.open();
    await overtake(url);
    await phone.press("Delete", `Since ${how}`);
    expect(await phone.outcome()).toBe("This was changed or removed elsewhere, so nothing was done here.");
    expect(stored(`Since ${how}`)).toHaveLength(left);
  });

  it("nor makes a reply of a text that was put aside", async () => {
    for (const words of ["Aside edited", "Aside answered"]) await site.create({ content: [words] });
    await phone.open();
    await phone.box.fill("Aside unrelated");
    await phone.press("Edit", "Aside edited");
    expect(await phone.purposes()).toEqual(["Editing: Aside edited"]);
    await phone.box.fill("Aside changed");
    await phone.press("Reply", "Aside answered");
    expect([await phone.box.inputValue(), await phone.purposes()]).toEqual([
      "",
      ["Replying to: Aside answered"],
    ]);
    expect(await phone.unsent()).toEqual(["Aside changed", "Aside unrelated"]);
    expect(await phone.page.getByLabel("Topic").isVisible()).toBe(false);
    await phone.box.fill("Aside reply");
    await phone.press("Edit", "Aside answered");
    expect(await phone.unsentPurposes()).toEqual(["Replying to: Aside answered", "Editing: Aside edited"]);
    expect(await accessibilityFaults(phone.page)).toEqual([]);
    await phone.button("Cancel").click();
    await phone.button("Stop replying").click();
    expect(await phone.purposes()).toEqual([]);
    expect(await phone.send()).toMatch(/^Published\..*has not been sent yet/);
    expect(await phone.box.inputValue()).toBe("Aside unrelated");
    const [{ properties }] = (await site.query({ q: "source", filter: "Aside reply" })).json.items;
    expect(properties["in-reply-to"]).toBeUndefined();
  });

  it.each([false, true])("nor fields that were added elsewhere (a photo here too: %s)", async (addsPhoto) => {
    const url = await site.create({ content: [`Merged ${addsPhoto}`] });
    await phone.open();
    await phone.press("Edit", `Merged ${addsPhoto}`);
    const body = new FormData();
    body.append("file", new Blob([png(3, 3)]), "laptop.png");
    const headers = { Authorization: `Bearer ${site.newToken()}` };
    const { location } = await answerOf(site.at("media"), { method: "POST", headers, body });
    const added = { name: ["Their title"], summary: ["Their warning"], category: ["theirs"] };
    await replace(url, { ...added, photo: [{ value: location, alt: "Their photo" }] });
    if (addsPhoto) await phone.pick({ name: "a.png", mimeType: "image/png", buffer: png(2, 2) });
    expect(await phone.send(`Merged ${addsPhoto}, mine`)).toMatch(
      /The other version:[^]*Their photo[^]*Their title[^]*Their warning[^]*theirs/,
    );
    expect(await phone.choose("Replace it with mine")).toMatch(/^Published/);
    expect((await site.query({ q: "source", filter: `Merged ${addsPhoto}` })).json.items).toMatchObject([
      {
        properties: {
          ...added,
          content: [`Merged ${addsPhoto}, mine`],
          photo: [{ alt: "Their photo" }, ...(addsPhoto ? [expect.any(String)] : [])],
        },
      },
    ]);
  });

  it("and publishes a draft's text from elsewhere only once it has been in the box", async () => {
    const url = await site.create({ content: ["Unseen"], "post-status": ["draft"] });
    await phone.open();
    await phone.press("Edit", "Unseen");
    await replace(url, { content: ["Unseen, from the laptop"] });
    await (await phone.option("Keep as a draft")).uncheck();
    await phone.send();
    expect(await phone.choose("Replace it with mine")).toContain("Nothing is published yet");
    expect([await phone.box.inputValue(), isPublished("Unseen")]).toEqual(["Unseen, from the laptop", false]);
    await phone.send();
    expect(isPublished("Unseen, from the laptop")).toBe(true);
  });

  it("and does not schedule again what was made a draft elsewhere", async () => {
    const url = await site.create({ content: ["Held back"], published: ["2099-01-02T09:00:00Z"] });
    await phone.open();
    await phone.press("Edit", "Held back");
    await replace(url, { "post-status": ["draft"] });
    await phone.send("Held back, mine");
    expect(await phone.choose("Replace it with mine")).toBe("Saved as a draft.");
  });

  it.each(["", "2020-01-02T09:00"])("and gives a new draft only a time that was chosen: %j", async (time) => {
    const url = await site.create({ content: [`Original (${time})`] });
    await phone.open();
    await phone.press("Edit", `Original (${time})`);
    await replace(url, { name: ["Retitled"] });
    if (time) await (await phone.option("Time, if not now")).fill(time);
    await phone.send(`Copy (${time})`);
    await phone.choose(KEEP_BOTH);
    await phone.press("Edit", `Copy (${time})`);
    expect(await (await phone.option("Time, if not now")).inputValue()).toBe(time);
  });

  it("when the answer to an edit is lost and the owner goes on", async () => {
    await phone.send("Typo one");
    await phone.press("Edit", "Typo one");
    await phone.loseNextAnswer();
    await phone.send("Typo two");
    expect(await phone.send("Typo one")).toMatch(/^Published/);
    expect(stored("Typo")).toEqual(["Typo one"]);
  });

  it("nor doubles them, when the owner pairs again before sending again", async () => {
    await phone.loseNextAnswer();
    await phone.send("Paired again");
    await phone.page.context().clearCookies();
    await phone.open(site.pairingLink());
    expect([await phone.send(), stored("Paired again")]).toEqual([
      expect.stringMatching(/^Published/),
      ["Paired again"],
    ]);
  });

  it("when two tabs are open, whichever was opened or written in first", async () => {
    const early = await phone.newTab();
    await phone.box.fill("Tab one");
    const late = await phone.newTab();
    expect(await late.box.inputValue()).toBe("Tab one");
    await late.box.fill("Tab three");
    await early.box.fill("Tab two");
    await expect.poll(async () => (await early.unsent()).sort()).toEqual(["Tab one", "Tab three"]);
    await phone.open();
    for (const tab of [late, phone, early]) expect(await tab.send()).toMatch(/^Published/);
    expect([stored("Tab "), await early.unsent()]).toEqual([["Tab one", "Tab three", "Tab two"], []]);
  });

  it("nor doubles them, when two tabs show the same text", async () => {
    await phone.box.fill("Shown twice");
    const other = await phone.newTab();
    await other.send();
    await expect.poll(() => phone.box.inputValue()).toBe("");
    expect(stored("Shown twice")).toEqual(["Shown twice"]);
  });

  it("when Reply or another Edit is pressed during an edit", async () => {
    const [first, second] = [
      await site.create({ content: ["Busy A"] }),
      await site.create({ content: ["Busy B"] }),
    ];
    await phone.open();
    await phone.press("Edit", "Busy A");
    await phone.box.fill("Busy A, changed");
    await phone.press("Reply", "Busy B");
    await phone.send("Busy answer");
    await phone.press("Edit", "Busy B");
    await phone.box.fill("Busy B, changed");
    await phone.open();
    expect([await phone.unsent(), await accessibilityFaults(phone.page)]).toEqual([["Busy A, changed"], []]);
    await phone.send();
    await phone.button("Continue").click();
    await phone.send();
    expect(stored("Busy")).toEqual(["Busy A, changed", "Busy B, changed", "Busy answer"]);
    expect((await site.source(first))["in-reply-to"]).toBeUndefined();
    expect((await site.query({ q: "source", filter: "Busy answer" })).json.items).toMatchObject([
      { properties: { "in-reply-to": [second] } },
    ]);
  });

  it("when a draft has been changed elsewhere, and keeps its picture too", async () => {
    await (await phone.option("Keep as a draft")).check();
    await phone.page
      .locator("#pick")
      .setInputFiles({ name: "a.png", mimeType: "image/png", buffer: png(2, 2) });
    await phone.send("Stale draft");
    await phone.press("Edit", "Stale draft");
    const [{ properties }] = (await site.query({ q: "source", filter: "Stale draft" })).json.items;
    await replace(properties.url[0], { content: ["Stale, from the laptop"] });
    expect(await phone.send("Stale, from the phone")).toMatch(
      /changed or deleted elsewhere[^]*from the laptop/,
    );
    expect([stored("Stale"), await accessibilityFaults(phone.page)]).toEqual([
      ["Stale, from the laptop"],
      [],
    ]);
    expect(await phone.choose(KEEP_BOTH)).toBe("Saved as a draft.");
    expect((await site.query({ q: "source", filter: "Stale" })).json.items).toMatchObject([
      { properties: { content: ["Stale, from the phone"], photo: [expect.any(String)] } },
      { properties: { content: ["Stale, from the laptop"], photo: [expect.any(String)] } },
    ]);
  });

  it("and replaces a newer text only when the owner has seen it and says so", async () => {
    const url = await site.create({ content: ["Contested"] });
    await phone.open();
    await phone.press("Edit", "Contested");
    await replace(url, { content: ["Contested, theirs"] });
    await phone.send("Contested, mine");
    await phone.send();
    expect(stored("Contested")).toEqual(["Contested, theirs"]);
    await phone.choose("Replace it with mine");
    expect(stored("Contested")).toEqual(["Contested, mine"]);
  });

  it("and publishes none that are to be kept as a draft, when the draft has been published elsewhere", async () => {
    const url = await site.create({ content: ["Overtaken"], "post-status": ["draft"] });
    await phone.open();
    await phone.press("Edit", "Overtaken");
    await replace(url, { "post-status": ["published"] });
    expect(await phone.send("Overtaken, and secret")).toContain("published elsewhere");
    expect(await phone.button("Replace it with mine").count()).toBe(0);
    await phone.choose(KEEP_BOTH);
    expect([stored("Overtaken"), isPublished("and secret")]).toEqual([
      ["Overtaken", "Overtaken, and secret"],
      false,
    ]);
  });

  it.each([
    ["2099-01-02T09:00", /^Scheduled/],
    ["2020-01-02T09:00", /^Published/],
  ])("nor a draft's time, %s", async (time, outcome) => {
    await (await phone.option("Keep as a draft")).check();
    await (await phone.option("Time, if not now")).fill(time);
    await phone.send(`Timed ${time}`);
    await phone.press("Edit", `Timed ${time}`);
    await phone.send(`Timed ${time}, again`);
    await phone.press("Edit", `Timed ${time}`);
    expect(await (await phone.option("Time, if not now")).inputValue()).toBe(time);
    await (await phone.option("Keep as a draft")).uncheck();
    expect(await phone.send()).toMatch(outcome);
    const [item] = (await site.query({ q: "source", filter: `Timed ${time}` })).json.items;
    expect(item.properties.published).toEqual([`${time}:00+09:00`]);
  });

  it.each(["a/b", ".git", ".."])("nor the topic %s, which cannot be used", async (topic) => {
    await (await phone.option("Topic")).fill(topic);
    expect(await phone.send("In no topic")).toContain(`is kept. The topic "${topic}"`);
    expect([stored("In no topic"), await phone.box.inputValue()]).toEqual([[], "In no topic"]);
  });

  it("that an older page has stored", async () => {
    const url = await site.create({ content: ["Older page"] });
    const fields = { category: "", name: "", summary: "", "in-reply-to": "", published: "" };
    const sheet = (content, more) =>
      JSON.stringify({
        key: content,
        fields: { ...fields, content },
        isMarkdown: false,
        isDraft: false,
        pictures: [],
        ...more,
      });
    const editing = { url, isPublished: true, start: { content: ["Older page"] }, otherCategories: [] };
    await phone.page.evaluate((slots) => Object.assign(localStorage, slots), {
      "status-git-writing new": sheet("Older page, new"),
      "status-git-writing edit": sheet("Older page, edited", { editing }),
    });
    const tab = await phone.newTab();
    expect([await tab.box.inputValue(), ...(await tab.unsent())].sort()).toEqual([
      "Older page, edited",
      "Older page, new",
    ]);
  });

  it("and publishes only the reply that was read, on a double tap", async () => {
    const [bob, note] = [
      (await startPeer(site)).person("bob"),
      await objectAt(`${site.url}/statuses/2026-01/one`),
    ];
    for (const [day, words] of ["Unread reply", "Read reply"].entries())
      await bob.post(words, { inReplyTo: note.id, published: `2026-02-0${day + 1}T10:00:00Z` });
    await bob.post("A public mention", { cc: [site.actor.id], published: "2026-01-05T10:00:00Z" });
    await phone.visit("Inbox");
    const card = phone.response;
    expect(await card("A public mention").innerText()).toContain("Mentions you");
    expect(await phone.button("Approve", card("A public mention")).count()).toBe(0);
    const approve = phone.button("Approve", card(/Read reply/));
    await approve.scrollIntoViewIfNeeded();
    const { x, y } = await approve.boundingBox();
    // The second tap comes at the worst moment: just as something else has taken the place of the button.
    await phone.page.evaluate(
      ([x, y]) =>
        new MutationObserver(() => document.elementFromPoint(x, y).click()).observe(
          document.querySelector("#responses"),
          { childList: true, subtree: true },
        ),
      [x + 9, y + 9],
    );
    await phone.page.touchscreen.tap(x + 9, y + 9);
    await card(/Read reply.*now on your site/).waitFor();
    await phone.button("Approve", card("Unread reply")).click({ trial: true });
    expect((await answerOf(note.url)).text.match(/\w+ead reply/g)).toEqual(["Read reply"]);
  });
});
