import { termsOf } from "../render/text/matching";
import { causeOf, element, views } from "./page";
import { drawHit } from "./search-drawing";
import { Hits } from "./search-hits";
import { returnToPlace, savedPlace, savePlace } from "./search-place";
import { scrollTablesToMarks } from "./search-tables";

const HITS_AT_A_TIME = 50;

const box = element<HTMLInputElement>("search-query");
const state = element("search-state");
const results = element("search-results");
const more = element("search-more");

function clickOn(button: HTMLElement): Promise<unknown> {
  return new Promise((resolve) => button.addEventListener("click", resolve, { once: true }));
}

/** Waits until the reader asks to try again. The button is made here, as an owner's template has none. */
async function offerRetry(error: unknown, isBelowHits: boolean): Promise<void> {
  state.textContent = views.say("searchFailed", { cause: causeOf(error) });
  const offer = Object.assign(document.createElement("div"), {
    id: "search-retry",
    lang: views.site.wordsLanguage,
  });
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    textContent: views.say("tryAgain"),
  });
  // Below the hits, the message at the top is out of sight.
  if (isBelowHits)
    offer.append(
      Object.assign(document.createElement("p"), { className: "quiet", textContent: state.textContent }),
    );
  offer.append(button);
  results.after(offer);
  if (document.activeElement === more) button.focus();
  more.hidden = true;
  await clickOn(button);
  offer.remove();
}

async function search(terms: readonly string[]): Promise<void> {
  const hits = new Hits(terms);
  let place = savedPlace();
  let wanted = place?.wanted ?? HITS_AT_A_TIME;
  let shown = 0;
  let wasButtonPressed = false;

  // The browser would restore the position before there are hits to scroll to.
  history.scrollRestoration = "manual";
  // Until the old place has been reached again, it is still the one to keep.
  const save = (): void => void (place ?? savePlace(results, wanted));
  addEventListener("pagehide", save);
  // A phone may discard a hidden tab without any other event.
  document.addEventListener("visibilitychange", () => document.hidden && save());

  /** Only adds, so that focus and selection survive as more hits arrive. */
  const showNewHits = (): void => {
    const drawn = hits.found.slice(shown, wanted).map((hit) => drawHit(hit, terms));
    results.append(...drawn);
    drawn.forEach(scrollTablesToMarks);
    shown += drawn.length;
    if (!wasButtonPressed || !drawn[0]) return;
    // The keyboard carries on from the first new hit, not from the button below the last.
    wasButtonPressed = false;
    drawn[0].tabIndex = -1;
    if ([more, document.body].some((it) => it === document.activeElement))
      drawn[0].focus({ preventScroll: true });
  };

  for (;;) {
    state.textContent = views.say("searching");
    try {
      for (showNewHits(); shown < wanted && !hits.isComplete; showNewHits()) await hits.advance(wanted);
    } catch (error) {
      await offerRetry(error, shown > 0);
      wasButtonPressed = true;
      continue;
    }
    more.hidden = hits.isComplete && hits.found.length === shown;
    const outcome = more.hidden ? (shown > 0 ? "found" : "noMatches") : "newestMatches";
    state.textContent = views.say(outcome, { count: shown });
    if (place) returnToPlace(results, place);
    place = undefined;
    if (more.hidden) return;
    await clickOn(more);
    wasButtonPressed = true;
    wanted += HITS_AT_A_TIME;
  }
}

const query = new URLSearchParams(location.search).get("q") ?? "";
const terms = termsOf(query);
// Setting `value` would overwrite what the reader typed while this script waited for the stylesheet.
box.defaultValue = query;
// After Back, the browser would show the words of the next search above the hits of this one.
addEventListener("pageshow", ({ persisted }) => {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (persisted || navigation?.type === "back_forward") setTimeout(() => (box.value = query));
});
if (terms.length > 0) {
  document.title = `${query} · ${document.title}`;
  void search(terms);
}
