import { describe, expect, it } from "vitest";
import { HAS_APP, useTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { git } from "../support/sandbox.js";
import { answerOf, formOf } from "../support/service.js";

describe.skipIf(!HAS_APP)("the app's Inbox", () => {
  let site, note, peer, phone, page, bob;
  useTown((given) => (({ site, note, peer, phone, page } = given), (bob = peer.person("bob"))), {
    isFresh: true,
  });
  const reply = (words, more) => bob.post(words, { inReplyTo: note.id, ...more });
  const onSite = async () => (await answerOf(note.url)).text;
  const press = (name, words) => phone.button(name, phone.response(words)).click();
  const likeOften = async (count) => {
    for (let fan = 0; fan < count; fan++)
      await peer.person(`fan${fan}`).send({ type: "Like", object: note.id });
  };

  it("counts what is unread, and puts a reply above a crowd of likes that one tap approves", async () => {
    await reply("Buried?");
    await likeOften(25);
    await phone.comeBack();
    await page.getByRole("link", { name: "Inbox 2 unread" }).waitFor();
    await phone.visit("Inbox");
    expect(await phone.response().allInnerTexts()).toEqual([
      expect.stringMatching(new RegExp(`${bob.handle}[^]*In reply to[^]*Buried`)),
      expect.stringMatching(/25 likes[^]*20 more/),
    ]);
    expect(await phone.response().first().innerText()).not.toContain(bob.id);
    expect([await phone.response().locator("time").count(), await accessibilityFaults(page)]).toEqual([
      2,
      [],
    ]);
    await page.getByRole("link", { name: "Inbox", exact: true }).waitFor();

    await peer.person("late").send({ type: "Like", object: note.id });
    await press("Approve", "25 likes");
    await phone.response("25 responses are now on your site").waitFor();
    expect([await onSite(), (await site.waiting()).length]).toEqual([expect.stringContaining("25 likes"), 2]);
    await reply("While away");
    await phone.comeBack();
    await phone.response("While away").waitFor();
  });

  it("keeps Reply at hand after approving, and undoes an approval, a rejection and a taking down", async () => {
    const question = await reply("What <i>kind</i> of boat?");
    await phone.visit("Inbox");
    const decide = async (name, outcome) => {
      await press(name, "What kind");
      await phone.response(outcome).waitFor();
      return (await onSite()).includes("of boat?");
    };
    expect([
      await decide("Approve", "now on your site"),
      await decide("Undo", "Not on your site yet"),
    ]).toEqual([true, false]);
    await decide("Reject", "is erased");
    expect(await site.waiting()).toEqual([]);
    await phone.visit("Home");
    await phone.visit("Inbox");
    await page.getByText("Recent decisions").click();
    await phone.button("Undo").click();
    await phone.response("Not on your site yet").waitFor();
    expect(await phone.response("What kind").locator(".text i").count()).toBe(1);

    await decide("Approve", "now on your site");
    await press("Reply", "What kind");
    expect(await phone.send("A ketch.")).toBe("Published.");
    expect((await peer.gets("Create", "A ketch.")).object.inReplyTo).toBe(question.id);
    await phone.visit("Inbox", "Published");
    expect([await decide("Take down", "off your site"), await decide("Undo", "Shown on your site")]).toEqual([
      false,
      true,
    ]);
  });

  it("does not bring back a rejected reply that its author has deleted since", async () => {
    const regretted = await reply("Regretted");
    await phone.visit("Inbox");
    await press("Reject", "Regretted");
    await phone.response("is erased").waitFor();
    await bob.send({ type: "Delete", object: regretted.id });
    await Promise.all([page.waitForResponse("**/undo"), press("Undo", "Regretted")]);
    expect(await site.waiting()).toEqual([]);
  });

  it("decides in bulk, but not on words that were edited since they were read", async () => {
    const [edited] = [await reply("First"), await reply("Second"), await reply("Third")];
    await likeOften(3);
    await phone.visit("Inbox", "Waiting");
    await page.getByLabel("Select all").check();
    await phone.response("Third").getByRole("checkbox").uncheck();
    expect(await accessibilityFaults(page)).toEqual([]);
    await bob.send({ type: "Update", object: Object.assign(edited, { content: "Unread words" }) });
    await phone.button("Approve (5)").click();
    expect(await phone.outcome()).toBe("4 responses are now on your site. Undo");
    expect((await onSite()).match(/First|Second|Third|Unread words|3 likes/g)).toEqual(["Second", "3 likes"]);
    await phone.button("Undo", phone.toast).click();
    await phone.response("Second").waitFor();
    expect([await onSite(), (await site.waiting()).length]).toEqual([
      expect.not.stringContaining("Second"),
      6,
    ]);
  });

  it("trusts only after a question, undoes that, and says so when a card is out of date", async () => {
    for (const words of ["First", "Second", "Third"]) await reply(words);
    await phone.visit("Inbox");
    const trust = () => press("Always approve", "First");
    expect(await phone.decline(trust)).toContain("all of their waiting and future responses");
    await site.ask("responses", "reject", (await site.waiting()).find(({ text }) => text === "Third").id);
    await press("Approve", "Third");
    expect(await phone.response("Third").getByRole("alert").innerText()).toContain(
      "changed or removed elsewhere",
    );
    await trust();
    expect(await phone.outcome()).toContain("2 responses are now on your site.");
    await phone.button("Undo", phone.toast).click();
    await phone.toast.getByText("Undone.").waitFor();
    expect([await site.ask("responses", "rules"), (await site.waiting()).length]).toEqual(["", 2]);
  });

  it("marks a private message, and answers it in private", async () => {
    const message = await reply("Between us", { to: [site.actor.id] });
    await phone.box.fill("Begun in public");
    await reply("In the open");
    await phone.visit("Inbox", /^Private$/);
    const card = phone.response();
    expect(await card.innerText()).toContain("Private message");
    expect(await card.getByRole("button", { name: /Approve|Boost/ }).count()).toBe(0);
    await press("Reply", "Between us");
    expect(await page.locator("#compose .answered").innerText()).toContain("Between us");
    expect(await page.getByLabel("Who can read it").locator("option").allInnerTexts()).toEqual([
      "Private message",
    ]);
    await page.reload();
    await page.locator("#compose .answered", { hasText: "Between us" }).waitFor();
    expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain("Between us");
    expect(await phone.send("Just for you")).toContain("It is not on your site");
    expect((await peer.gets("Create", "Just for you")).object).toMatchObject({
      to: [bob.id],
      inReplyTo: message.id,
    });
    expect(git(site.bare, "log", "--all", "-p")).not.toContain("Just for you");
  });

  it("accepts a request to follow, and says that some responses were refused", async () => {
    site.push({ "site.json": '{"handle": "ann", "approveFollowers": true}' });
    await bob.send({ id: `${bob.id}/follow`, type: "Follow", object: site.actor.id });
    const mention = () => answerOf(site.at("webmention"), { method: "POST", body: formOf({}) });
    const refused = (await Promise.all(Array.from({ length: 70 }, mention))).filter(
      ({ status }) => status === 429,
    );
    await phone.comeBack();
    await phone.visit("Inbox");
    await page.getByText(`wait or came at once: ${refused.length}.`).waitFor();
    await press("Accept", "Asks to follow you");
    await Promise.all([peer.gets("Accept", bob.id), phone.response("Follows you").waitFor()]);
  });
});
