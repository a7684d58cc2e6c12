import fc from "fast-check";
import { expect, it } from "vitest";
import { HAS_BROWSER } from "../support/browser.js";
import { HAS_CADDY, startServedSite } from "../support/service.js";
import { pairedPhone } from "../support/writing-page.js";

const step = fc.record({
  device: fc.constantFrom("laptop", "phone", "tablet"),
  action: fc.constantFrom("post", "post", "draft", "edit", "edit", "delete"),
  /** Which of the statuses that the device knows of. */
  pick: fc.nat(2),
  fault: fc.constantFrom(undefined, "loseNextAnswer", "loseNextAnswer", "loseNextRequest"),
  afterFault: fc.constantFrom("retry", "reload and retry", "write another"),
});

/** What the owner has been told is stored, oldest first, and the means to act on it from each device. */
function ownerOf(site, browsers) {
  const entries = [];
  let count = 0;
  const newText = () => `Text ${++count}.`;
  const remove = (entry) => entries.splice(entries.indexOf(entry), 1);

  function onLaptop({ action }) {
    const [last, text] = [entries.at(-1), newText()];
    if (action === "post" || action === "draft") {
      site.ok(["post", ...(action === "draft" ? ["--draft"] : []), text]);
      entries.push({ text, isDraft: action === "draft" });
    } else if (last && action === "edit") {
      site.ok(["edit", "last", text]);
      last.text = text;
    } else if (last) {
      site.ok(["delete", "last"]);
      remove(last);
    }
  }

  /** Sends what is typed until it is answered. Returns the answer, the text that it is for, and any that arrived unanswered. */
  async function sendThrough(browser, { fault, afterFault }) {
    const first = newText();
    if (!fault) return { outcome: await browser.send(first), text: first };
    await browser[fault]();
    expect(await browser.send(first)).toContain("your text is kept");
    if (afterFault === "reload and retry") await browser.open();
    const text = afterFault === "write another" ? newText() : first;
    const arrived = text !== first && fault === "loseNextAnswer" ? first : undefined;
    return { outcome: await browser.send(text === first ? undefined : text), text, arrived };
  }

  async function inBrowser(browser, step) {
    const { action, pick } = step;
    if (action === "post" || action === "draft") {
      const isDraft = action === "draft";
      if (isDraft) await (await browser.option("Keep as a draft")).check();
      const { outcome, text, arrived } = await sendThrough(browser, step);
      expect(outcome).toMatch(isDraft ? /^Saved as a draft/ : /^Published/);
      return entries.push(...[arrived, text].filter(Boolean).map((text) => ({ text, isDraft })));
    }
    // The list may be out of date, and then the status is no longer the one that the owner sees.
    const seen = (await browser.listed())[pick];
    if (!seen) return;
    const entry = entries.find(({ text }) => text === seen);
    if (action === "delete") {
      const answered = browser.page.waitForResponse("**/micropub");
      await browser.press("Delete", seen);
      expect((await answered).ok()).toBe(entry !== undefined);
      if (entry) remove(entry);
      return browser.open();
    }
    await browser.press("Edit", seen);
    const { outcome, text } = await sendThrough(browser, step);
    expect(outcome).toMatch(entry ? /^(?:Published|Saved)/ : /changed or deleted elsewhere/);
    if (entry) return (entry.text = text);
    await browser.choose("Save mine as a new draft");
    entries.push({ text, isDraft: true });
  }

  return {
    entries,
    take: (step) => (browsers[step.device] ? inBrowser(browsers[step.device], step) : onLaptop(step)),
  };
}

it.skipIf(!HAS_CADDY || !HAS_BROWSER)(
  "holds each acknowledged text once, however a clone and two browsers take turns",
  async () => {
    const site = await startServedSite({ files: { "site.json": "{}" } });
    const owner = ownerOf(site, { phone: await pairedPhone(site), tablet: await pairedPhone(site) });
    const seed = Number(process.env.SEED ?? 3);
    for (const [index, next] of fc.sample(step, { seed, numRuns: 30 }).entries()) {
      await owner.take(next);
      const textsOf = (entries) => entries.map(({ text }) => text).sort();
      const where = `seed ${seed}, step ${index}: ${JSON.stringify(next)}`;
      expect(site.texts(), where).toEqual(textsOf(owner.entries));
      const published = site.json("all.json").items.map((it) => /Text \d+\./.exec(it.content_html)[0]);
      expect(published.sort(), where).toEqual(textsOf(owner.entries.filter(({ isDraft }) => !isDraft)));
    }
  },
  300_000,
);
