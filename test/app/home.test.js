import { describe, expect, it } from "vitest";
import { HAS_APP, useTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { png } from "../support/images.js";
import { startHttp } from "../support/servers.js";

describe.skipIf(!HAS_APP)("the app's Home", () => {
  let site, peer, followed, phone, page;
  useTown((given) => ({ site, peer, followed, phone, page } = given), { isFresh: true });
  const minutesAgo = (minutes) => ({ published: new Date(Date.now() - minutes * 60_000).toISOString() });

  it("keeps its place over a thread, another tab, new posts and a reload", async () => {
    const bob = await followed("bob");
    const notes = [];
    for (let count = 45; count > 0; count--)
      notes[count] = await bob.post(`Post ${count}.`, minutesAgo(count + 5));
    await phone.visit("Home");
    await phone.card("Post 20.").scrollIntoViewIfNeeded();
    await phone.card("Post 30.").scrollIntoViewIfNeeded();
    await phone.settled();
    const top = async () => Math.round((await phone.card("Post 30.").boundingBox()).y);
    const place = await top();
    const expectPlace = () => expect.poll(async () => Math.abs((await top()) - place)).toBeLessThan(3);

    await phone.card("Post 30.").getByText("Post 30.").click();
    await page.getByRole("heading", { name: "Conversation" }).waitFor();
    await phone.button("Back").click();
    await expectPlace();
    await phone.visit("Posts");
    await bob.post("Newer.", minutesAgo(1));
    await bob.post("Newest.", minutesAgo(0));
    await bob.send({ type: "Delete", object: notes[3].id });
    await phone.visit("Home");
    await phone.button("2 new posts").waitFor();
    await expectPlace();
    expect(await phone.card("Post 3.").count()).toBe(0);
    // The place is stored a moment after the last scroll.
    await page.waitForTimeout(400);
    await page.reload();
    await phone.button("2 new posts").waitFor();
    await expectPlace();

    await phone.visit("Home");
    expect([await page.evaluate(() => scrollY), await phone.card().first().innerText()]).toEqual([
      0,
      expect.stringContaining("Newest."),
    ]);
    const texts = await page.locator("article .text").allInnerTexts();
    expect(new Set(texts).size).toBe(texts.length);
  });

  it("shows warnings, pictures and polls, and loads nothing from other hosts", async () => {
    const requested = [];
    const pictures = await startHttp((request, response) => {
      requested.push(request.url);
      response.writeHead(200, { "Content-Type": "image/png" }).end(png(4, 3));
    });
    const origins = new Set();
    page.on("request", (it) => origins.add(new URL(it.url()).origin));
    const picture = (name) => ({
      type: "Document",
      mediaType: "image/png",
      url: `${pictures}/${name}.png`,
      name,
    });
    const bob = await followed("bob", { name: "<b>Bob</b>" });
    await bob.post("Hidden words", { summary: "Spiders", attachment: [picture("spider")] });
    await bob.post(
      `<p onclick="alert(1)">Look <a href="javascript:alert(2)">here</a></p><script>alert(3)</script><img src="${pictures}/inline.png" alt="inline" onerror="alert(4)"><style>p{display:none}</style>`,
      { attachment: [picture("harbour")] },
    );
    const option = (name) => ({ type: "Note", name, replies: { totalItems: 1 } });
    await bob.post("Which?", {
      type: "Question",
      oneOf: [option("Tea"), option("Coffee")],
      endTime: "2099-01-01T00:00:00Z",
    });
    await phone.visit("Home");

    await phone.card("Which?").getByLabel("Coffee").check();
    await phone.button("Vote").click();
    await phone.card(/Coffee\s*Your vote\s*67%/).waitFor();
    await peer.gets("Create", "Coffee");
    await phone.button("harbour").click();
    await expect
      .poll(() =>
        page
          .locator("dialog img")
          .first()
          .evaluate((it) => it.naturalWidth),
      )
      .toBe(4);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.goBack();
    await page.locator("dialog").waitFor({ state: "detached" });
    expect([await page.getByText("Hidden words").count(), requested.includes("/spider.png")]).toEqual([
      0,
      false,
    ]);
    await page.getByText("Spiders").click();
    await page.getByText("Hidden words").waitFor();
    expect(await phone.card("Look").innerHTML()).not.toMatch(/alert|<script|<style|<b>/);
    expect([await accessibilityFaults(page), page.faults, [...origins]]).toEqual([[], [], [site.url]]);
  });

  it("likes, boosts and bookmarks, takes each back, and says beside the post when that fails", async () => {
    const note = await (await followed("bob")).post("Likeable");
    await phone.visit("Home");
    const card = phone.card("Likeable");
    const press = async (name) => {
      await Promise.all([page.waitForResponse("**/react"), phone.button(name, card).click()]);
      await phone.settled();
    };
    for (const name of ["Like", "Boost", "Bookmark"]) await press(name);
    await Promise.all([peer.gets("Like", note.id), peer.gets("Announce", note.id)]);
    await phone.visit("Home", "Bookmarks");
    expect(await card.getByRole("button", { pressed: true }).count()).toBe(3);
    for (const name of ["Like", "Boost"]) await press(name);
    await Promise.all([peer.gets("Undo", "Like"), peer.gets("Undo", "Announce")]);

    await page.route("**/react", (route) => route.abort(), { times: 1 });
    await phone.button("Like", card).click();
    expect(await card.getByRole("alert").innerText()).toContain("There is no connection");
    expect(await phone.button("Like", card).getAttribute("aria-pressed")).toBe("false");
  });

  it("finds someone by handle, follows, mutes and blocks them, and undoes each", async () => {
    const cat = peer.person("cat", { name: "Cat", summary: "<p>Sleeps a lot</p>" });
    await phone.visit("Home", "Find people");
    const find = async (words) => (
      await page.getByRole("searchbox").fill(words),
      page.keyboard.press("Enter")
    );
    await find(cat.handle.replace("cat", "nobody"));
    await page.getByText("Nothing was found.").waitFor();
    await find(cat.note("A fetched post").id);
    await phone.card("A fetched post").waitFor();
    await find(cat.handle);
    await phone.button("Follow").click();
    await peer.gets("Follow", cat.id);
    await page.getByRole("link", { name: cat.handle }).click();
    await page.getByText("Sleeps a lot").waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    for (const [name, next] of [
      ["Unfollow", "Follow"],
      ["Mute", "Unmute"],
      ["Unmute", "Mute"],
      ["Block", "Unblock"],
    ]) {
      await phone.button(name).click();
      await phone.button(next).waitFor();
    }
    expect([await site.say("block"), await site.say("mute"), await site.listed("following")]).toEqual([
      cat.handle,
      "",
      [],
    ]);
  });

  it("opens a thread with the parents that it lacked, and returns there after a reply", async () => {
    const [bob, cat] = [await followed("bob"), await followed("cat")];
    const tag = [{ type: "Mention", href: cat.id, name: cat.handle }];
    const answer = await bob.post("The answer", {
      inReplyTo: cat.note("The question").id,
      summary: "Riddles",
      tag,
    });
    await phone.visit("Home");
    for (const key of ["j", "j", "k", "Enter"]) await page.keyboard.press(key);
    await phone.card("The question").waitFor();
    await phone.button("Reply", phone.card("Riddles")).click();
    expect(await page.locator("#compose .answered").innerText()).toContain(bob.handle);
    expect([await page.getByLabel("Content warning").inputValue(), await phone.box.inputValue()]).toEqual([
      "Riddles",
      `${cat.handle} `,
    ]);
    await page.keyboard.type("Well put");
    expect(await phone.send()).toBe("Published.");
    await expect.poll(() => phone.card("Riddles").count()).toBe(2);
    const { object } = await peer.gets("Create", "Well put");
    expect(object).toMatchObject({ inReplyTo: answer.id, summary: "Riddles" });
    expect(object.tag.map(({ href }) => href).sort()).toEqual([bob.id, cat.id]);
  });
});
