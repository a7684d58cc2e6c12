import { describe, expect, it } from "vitest";
import { HAS_APP, useTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { answerOf } from "../support/service.js";
import { status } from "../support/site.js";

/** All of one instant, so that only their order tells one page from the next. */
const OLD = Object.assign(
  {},
  ...Array.from({ length: 50 }, (_, index) =>
    status(`old${index}`, "2020-05-01T10:00:00Z", { text: `Ancient ${index}.` }),
  ),
);

describe.skipIf(!HAS_APP)("the app's Posts", () => {
  let site, phone, page;
  useTown((given) => ({ site, phone, page } = given), { files: OLD });
  const listed = () => page.locator("#own-posts .words").allTextContents();
  const press = (name, words) => phone.button(name, phone.card(words)).click();
  const search = async (words) => {
    await page.getByRole("searchbox").fill(words);
    await expect.poll(async () => (await listed()).length).toBe(1);
  };

  it("lists every status, draft, scheduled and private post once, and filters them", async () => {
    await site.create({ content: ["Kind: draft"], "post-status": ["draft"] });
    await site.create({ content: ["Kind: scheduled"], published: ["2099-01-01T00:00:00Z"] });
    await site.create({ content: ["Kind: private"], visibility: ["followers"] });
    await phone.visit("Posts");
    await expect
      .poll(
        async () => (
          await page.evaluate(() => scrollBy(0, 1e6)),
          (await listed()).filter((it) => /Ancient|Kind/.test(it)).length
        ),
        { timeout: 30_000 },
      )
      .toBe(53);
    expect(new Set(await listed()).size).toBe((await listed()).length);
    for (const [part, kind] of [
      ["Drafts", "draft"],
      ["Scheduled", "scheduled"],
      ["Private", "private"],
    ]) {
      await phone.visit("Posts", new RegExp(`^${part}$`));
      expect(await listed()).toEqual([`Kind: ${kind}`]);
    }
    await phone.visit("Posts");
    await search("PRIVAT");
    expect([await listed(), await accessibilityFaults(page)]).toEqual([["Kind: private"], []]);

    await press("Edit", "Kind: private");
    expect(await page.getByLabel("Who can read it").locator("option").allInnerTexts()).toEqual([
      "Followers only",
    ]);
    await phone.send("Kind: private, edited");
    await expect.poll(listed).toEqual(["Kind: private, edited"]);
    expect(await phone.decline(() => press("Delete", "edited"))).toContain("cannot be undone");
    await press("Delete", "edited");
    await expect.poll(listed).toEqual([]);
    expect(site.texts().join()).not.toContain("private");
  });

  it("finds an old status, and edits, moves, pins, answers and deletes it", async () => {
    const old = `${site.url}/statuses/2020-05/old7`;
    await phone.visit("Posts");
    await search('"ncient 7."');
    await press("Edit", "Ancient 7.");
    await phone.send("Ancient 7. Mended");
    await expect.poll(listed).toEqual(["Ancient 7. Mended"]);

    await press("Move", "Mended");
    const moveTo = async (topic) => (
      await page.getByLabel("Topic, or empty").fill(topic),
      page.keyboard.press("Enter")
    );
    await moveTo("a/b");
    expect(await phone.card("Mended").getByRole("alert").innerText()).toContain(
      'The topic "a/b" cannot be used',
    );
    await moveTo("history");
    await phone.toast.getByText("Moved to history.").waitFor();
    const moved = `${site.url}/topics/history/old7`;
    expect([(await answerOf(old)).text, (await answerOf(moved)).text]).toEqual([
      expect.stringContaining("/topics/history/old7"),
      expect.stringContaining("Mended"),
    ]);

    await press("Pin", "Mended");
    await phone.card("Pinned").waitFor();
    await phone.comeBack();
    expect((await answerOf(`${site.url}/`)).text).toMatch(/Pinned[^]*Mended/);
    await press("Unpin", "Mended");
    await phone.button("Pin").waitFor();
    await press("Reply", "Mended");
    expect(await page.getByLabel("Topic").inputValue()).toBe("history");
    await phone.button("Cancel").click();
    await press("Delete", "Mended");
    await expect.poll(listed).toEqual([]);
    await phone.button("Undo").click();
    await expect.poll(listed, { timeout: 30_000 }).toEqual(["Ancient 7. Mended"]);
  });
});
