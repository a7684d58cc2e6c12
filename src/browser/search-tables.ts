function scrollToFirstMark(table: HTMLElement): void {
  const mark = table.querySelector("mark")?.getBoundingClientRect();
  const frame = table.getBoundingClientRect();
  if (!mark || (mark.left >= frame.left && mark.right <= frame.right)) return;
  // `scrollIntoView` would move the page too.
  table.scrollLeft += (mark.left + mark.right - frame.left - frame.right) / 2;
}

/** Scrolls each wide table of a hit sideways to its first match. The hit must be on the page. */
export function scrollTablesToMarks(hit: HTMLElement): void {
  for (const table of hit.querySelectorAll("table")) {
    scrollToFirstMark(table);
    // Behind a warning, a table has no layout until that is opened.
    table.closest("details")?.addEventListener("toggle", () => scrollToFirstMark(table), { once: true });
  }
}
