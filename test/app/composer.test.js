import { describe, expect, it } from "vitest";
import { HAS_APP, useTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { git } from "../support/sandbox.js";

const box = (type, content = "") => `\0\0\0${String.fromCharCode(8 + content.length)}${type}${content}`;
const MP4 = Buffer.from(box("ftyp", "isom\0\0\0\0isom") + box("moov") + box("mdat", "frames"), "latin1");
const MP3 = Buffer.from([0xff, 0xfb, 0x90, 0, ...Array(413).fill(0)]);

describe.skipIf(!HAS_APP)("the app's composer", () => {
  let site, peer, followed, phone, page;
  useTown((given) => ({ site, peer, followed, phone, page } = given));
  const choose = (label) => page.getByLabel("Who can read it").selectOption({ label });
  const isInGit = (words) => git(site.bare, "log", "--all", "-p").includes(words);

  it("is ready to type, completes by keyboard and by tap, and posts with Ctrl+Enter", async () => {
    const bob = await followed("bobbin");
    await site.create({ content: ["About #gardening"], category: ["allotment"] });
    await phone.open();
    await page.keyboard.type("Hello @bob");
    await page.getByRole("option", { name: bob.handle }).waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
    await page.keyboard.type("#gar");
    await page.getByRole("option", { name: "#gardening" }).click();
    expect(await phone.box.inputValue()).toBe(`Hello ${bob.handle} #gardening `);
    expect(await page.locator("#topics option").evaluateAll((all) => all.map((it) => it.value))).toEqual([
      "allotment",
    ]);
    await page.keyboard.press("Control+Enter");
    expect(await phone.outcome()).toMatch(/^Published/);
  });

  it("posts with each visibility, and starts the next post as public", async () => {
    const cat = await peer.person("cat").follow();
    await choose("Unlisted");
    expect(await site.source((await phone.send("Quietly")).replace("Published. ", ""))).toMatchObject({
      visibility: ["unlisted"],
    });
    await (await phone.option("Keep as a draft")).check();
    expect(await phone.decline(() => choose("Followers only"))).toContain("is sent at once");
    expect(await page.getByLabel("Who can read it").inputValue()).toBe("public");
    await choose("Followers only");
    await phone.send("To followers");
    await choose("Private message");
    expect(await phone.send("@cat Lunch?")).toContain("This would reach nobody");
    expect(await phone.send("A note to myself")).toBe("Only you can see this.");
    await choose("Private message");
    const missing = cat.handle.replace("cat", "nobody");
    expect(await phone.send(`${missing} Hello`)).toBe(
      `That did not work, and your text is kept. ${missing} could not be found. Check the spelling, or try again later.`,
    );
    await phone.send(`${cat.handle} To one`);
    expect((await peer.gets("Create", "To followers")).object.to).toEqual([site.actor.followers]);
    expect((await peer.gets("Create", "To one")).object.to).toEqual([cat.id]);
    expect([
      isInGit("To followers"),
      isInGit("To one"),
      await page.getByLabel("Who can read it").inputValue(),
    ]).toEqual([false, false, "public"]);
  });

  it("attaches video and audio, which an edit keeps until they are removed", async () => {
    await phone.pick([
      { name: "clip.mp4", mimeType: "video/mp4", buffer: MP4 },
      { name: "song.mp3", mimeType: "audio/mpeg", buffer: MP3 },
    ]);
    await page.getByLabel("Description").nth(1).fill("A song");
    const url = (await phone.send("Sight and sound")).replace("Published. ", "");
    await phone.press("Edit", "Sight and sound");
    await phone.send("Sight and sound, edited");
    expect(await site.source(url)).toMatchObject({ video: [expect.any(String)], audio: [{ alt: "A song" }] });
    await phone.press("Edit", "Sight and sound");
    await phone.button("Remove").first().click();
    await phone.send();
    expect(Object.keys(await site.source(url)).filter((it) => /video|audio/.test(it))).toEqual(["audio"]);
  });

  it("drops what one reply took over when another is begun", async () => {
    await site.create({
      content: ["Warned"],
      summary: ["Careful"],
      category: ["risks"],
      visibility: ["unlisted"],
    });
    await site.create({ content: ["Harmless"] });
    await phone.open();
    const values = () =>
      Promise.all(
        ["Content warning", "Topic", "Who can read it"].map((it) =>
          page.locator("#fields, #more").getByLabel(it, { exact: true }).inputValue(),
        ),
      );
    await phone.press("Reply", "Warned");
    expect(await values()).toEqual(["Careful", "risks", "unlisted"]);
    await phone.press("Reply", "Harmless");
    expect([await values(), await phone.unsent()]).toEqual([["", "", "public"], []]);
  });

  it("forgets a reply that was left empty", async () => {
    await site.create({ content: ["Left alone"] });
    await phone.visit("Posts");
    await phone.button("Reply", phone.card("Left alone")).click();
    await page.goBack();
    await phone.visit("Write");
    expect([await phone.purposes(), await phone.unsent()]).toEqual([[], []]);
  });

  it("keeps an empty private reply when another tab is opened", async () => {
    await site.create({ content: ["Only for some"], visibility: ["followers"] });
    await phone.open();
    await phone.press("Reply", "Only for some");
    await phone.newTab();
    await phone.settled();
    expect([await phone.purposes(), await page.getByLabel("Who can read it").inputValue()]).toEqual([
      ["Replying to: Only for some"],
      "followers",
    ]);
  });

  it("names all whom an edit of a private post, or an answer to it, will reach", async () => {
    const [eve, fay] = [peer.person("eve"), peer.person("fay")];
    await site.create({ content: [`${eve.handle} ${fay.handle} To both`], visibility: ["private"] });
    await phone.open();
    for (const name of ["Edit", "Reply"]) {
      await phone.press(name, "To both");
      await phone.box.fill("No names");
      expect(await page.locator("#audience").innerText()).toContain(`To: ${eve.handle}, ${fay.handle}.`);
    }
  });

  it("never publishes an answer to a private message whose address was typed", async () => {
    const message = await peer.person("dan").post("Psst", { to: [site.actor.id] });
    await page.route("**/app/post?*", (route) => route.abort());
    await (await phone.option("In reply to")).fill(message.id);
    expect(await phone.send("Typed answer")).toContain(
      "may answer a private message. Choose who can read it.",
    );
    await page.unroute("**/app/post?*");
    await phone.open();
    await page.locator(".answered", { hasText: "Psst" }).waitFor();
    expect([await page.getByLabel("Who can read it").inputValue(), isInGit("Typed answer")]).toEqual([
      "direct",
      false,
    ]);
  });

  it("says that a text had arrived in public, when it is then sent in private", async () => {
    await phone.loseNextAnswer();
    await phone.send("Second thoughts");
    await choose("Followers only");
    expect(await phone.send("Second thoughts, and more")).toMatch(
      /^Sent\..*arrived after all: it is now public/,
    );
    expect(isInGit("and more")).toBe(false);
  });

  it("keeps a private post out of git when its edit was overtaken", async () => {
    const url = await site.create({ content: ["Contested secret"], visibility: ["followers"] });
    await phone.open();
    await phone.press("Edit", "Contested secret");
    await site.send({ action: "delete", url });
    expect(await phone.send("Contested secret, mine")).toContain("changed or deleted elsewhere");
    expect(await phone.choose("Keep mine as a new post")).toContain("has not been sent yet");
    expect([await phone.send(), isInGit("Contested secret")]).toEqual([
      "Sent. It is not on your site.",
      false,
    ]);
  });
});
