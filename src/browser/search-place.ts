/** Where a reader was among the hits. The hits themselves are found again, so that none is out of date. */
export interface Place {
  /** How many hits were asked for. */
  wanted: number;
  /** The first hit in view, and its distance from the top of the window. */
  anchor?: { status?: string; top: number };
  scrollY: number;
  /** The hits whose warning or description was open, each with the state of its `<details>`. */
  opened: [status: string | undefined, open: boolean[]][];
}

const KEY = `status-git ${location.pathname}${location.search}`;

function hitsIn(results: HTMLElement): HTMLElement[] {
  return [...results.querySelectorAll<HTMLElement>("[data-status]")];
}

/** Returns the place to go back to after a reload or Back. A new search has none. */
export function savedPlace(): Place | undefined {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (navigation?.type === "navigate") return undefined;
  try {
    return (JSON.parse(sessionStorage.getItem(KEY) ?? "null") as Place | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export function savePlace(results: HTMLElement, wanted: number): void {
  const hits = hitsIn(results);
  const first = scrollY > 0 ? hits.find((hit) => hit.getBoundingClientRect().bottom > 0) : undefined;
  const place: Place = {
    wanted,
    anchor: first && { status: first.dataset.status, top: first.getBoundingClientRect().top },
    scrollY,
    opened: hits
      .filter((hit) => hit.querySelector("details[open]"))
      .map((hit) => [hit.dataset.status, [...hit.querySelectorAll("details")].map(({ open }) => open)]),
  };
  try {
    sessionStorage.setItem(KEY, JSON.stringify(place));
  } catch {
    // The browser refuses storage, so the search will start again from its newest hits.
  }
}

export function returnToPlace(results: HTMLElement, place: Place): void {
  const hits = new Map(hitsIn(results).map((hit) => [hit.dataset.status, hit]));
  for (const [status, open] of place.opened) {
    const all = hits.get(status)?.querySelectorAll("details");
    // If the number differs, the status was edited, and may have a warning that the reader never opened.
    if (all?.length === open.length) all.forEach((details, index) => (details.open = open[index] ?? false));
  }
  // The reader has gone elsewhere while the hits were loading.
  if (scrollY > 0) return;
  const { anchor } = place;
  const hit = anchor && hits.get(anchor.status);
  scrollTo(0, hit ? hit.getBoundingClientRect().top - anchor.top : place.scrollY);
}
