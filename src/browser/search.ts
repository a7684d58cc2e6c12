import { messageOf } from "../model/problem";
import { compareText } from "../model/status";
import type { StatusNode } from "../model/vocabulary";
import { matches, termsOf } from "../render/text/matching";
import { element, instantOf, listCollections, loadCollection, render, views } from "./page";

interface Hit {
  node: StatusNode;
  instant: number;
  drawn?: HTMLElement;
}

const HITS_AT_A_TIME = 50;
const PARALLEL_LOADS = 4;

const state = element("search-state");
const results = element("search-results");
const more = element("search-more");

function renderHit(hit: Hit): HTMLElement {
  if (!hit.drawn) {
    hit.drawn = document.createElement("div");
    hit.drawn.innerHTML = render("entry", views.entry(hit.node)).markup;
  }
  return hit.drawn;
}

/** Does not touch results that are already shown, so that focus and selection survive as more arrive. */
function showHits(hits: readonly Hit[]): void {
  hits.map(renderHit).forEach((drawn, index) => {
    const present = results.children[index] ?? null;
    if (present !== drawn) results.insertBefore(drawn, present);
  });
  while (results.children.length > hits.length) results.lastElementChild?.remove();
}

/** Searches the JSON-LD itself, newest collection first, so that a push has no search index to update. */
async function search(terms: readonly string[]): Promise<void> {
  const waiting = await listCollections();
  const hits: Hit[] = [];
  for (let wanted = HITS_AT_A_TIME; ; wanted += HITS_AT_A_TIME) {
    const couldStillShow = (newest: number): boolean => newest >= (hits[wanted - 1]?.instant ?? -Infinity);
    const work = async (): Promise<void> => {
      for (let next = waiting[0]; next && couldStillShow(next.newest); next = waiting[0]) {
        waiting.shift();
        for (const node of (await loadCollection(next.route)).items) {
          if (matches(node, terms)) hits.push({ node, instant: instantOf(node.created) });
        }
        hits.sort((a, b) => b.instant - a.instant || compareText(b.node["@id"], a.node["@id"]));
        showHits(hits.slice(0, wanted));
      }
    };
    state.textContent = views.say("searching");
    showHits(hits.slice(0, wanted));
    await Promise.all(Array.from({ length: PARALLEL_LOADS }, work));

    more.hidden = waiting.length === 0 && hits.length <= wanted;
    if (more.hidden) break;
    state.textContent = views.say("newestMatches", { count: wanted });
    await new Promise((resolve) => more.addEventListener("click", resolve, { once: true }));
  }
  state.textContent = hits.length > 0 ? views.say("found", { count: hits.length }) : views.say("noMatches");
}

const query = new URLSearchParams(location.search).get("q") ?? "";
const terms = termsOf(query);
// Setting `value` would overwrite what the reader typed while this script waited for the stylesheet.
element<HTMLInputElement>("search-query").defaultValue = query;
if (terms.length > 0) {
  document.title = `${query} · ${document.title}`;
  search(terms).catch((error: unknown) => {
    state.textContent = views.say("searchFailed", { cause: messageOf(error) });
  });
}
