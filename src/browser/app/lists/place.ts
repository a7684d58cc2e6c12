// Remembers how far each view was scrolled, by the entry at the top of the screen, since the entries above it come and go.
import { route } from "../router";
import { putInVault, takeFromVault } from "../vault";

interface Place {
  key: string;
  offset: number;
}

const places = new Map<string, Place | undefined>();
const HOME = "home/";
let shownView = "";
let saving: number | undefined;

function entries(): HTMLElement[] {
  return [...document.querySelectorAll<HTMLElement>("main [data-key]")];
}

function notePlace(): void {
  const entry = entries().find((it) => it.getBoundingClientRect().bottom > 0);
  // A list that is still loading says nothing of where the owner was.
  if (!entry) return;
  const place =
    scrollY > 0 ? { key: entry.dataset.key ?? "", offset: entry.getBoundingClientRect().top } : undefined;
  places.set(shownView, place);
  if (shownView !== HOME) return;
  clearTimeout(saving);
  saving = window.setTimeout(() => void putInVault("place", place ?? null), 150);
}

export function hasPlace(): boolean {
  return places.get(shownView) !== undefined;
}

/** Call it whenever entries have been drawn. */
export function restorePlace(): void {
  const view = `${route.peek().view}/${route.peek().subject}`;
  const place = places.get(view);
  const entry = place && entries().find((it) => it.dataset.key === place.key);
  if (entry) scrollBy(0, entry.getBoundingClientRect().top - place.offset);
  else if (view !== shownView) scrollTo(0, 0);
  shownView = view;
}

export function goToTop(): void {
  places.delete(shownView);
  scrollTo(0, 0);
}

export const placeRestored = takeFromVault<Place | null>("place").then((kept) => {
  if (kept && !places.has(HOME)) places.set(HOME, kept);
});

history.scrollRestoration = "manual";
window.addEventListener("scroll", notePlace, { passive: true });
