// Moving through a list without a mouse.
import { route } from "./router";

const STEPS: Partial<Record<string, number>> = { j: 1, k: -1 };
/** By view, the entry that last held the focus. */
const focused = new Map<string, string>();

const viewName = (): string => JSON.stringify(route.peek());
const entries = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>("main article")];

function focusEntry(entry: HTMLElement, preventScroll: boolean): void {
  entry.tabIndex = -1;
  entry.focus({ preventScroll });
}

/** A screen reader goes on at the entry that it left, or else starts at the heading. A view that has put the focus into a field keeps it there. */
export function focusView(): void {
  if (document.activeElement?.closest("main")) return;
  const entry = entries().find(({ dataset }) => dataset.key && dataset.key === focused.get(viewName()));
  if (entry) focusEntry(entry, true);
  else document.querySelector<HTMLElement>("h1")?.focus({ preventScroll: true });
}

document.addEventListener("focusin", ({ target }) => {
  const key = (target as Element).closest<HTMLElement>("[data-key]")?.dataset.key;
  if (key) focused.set(viewName(), key);
  else if ((target as Element).closest("nav")) focused.delete(viewName());
});

document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  const [step, from] = [STEPS[key], target as HTMLElement];
  if (ctrlKey || metaKey || altKey || from.closest("input, textarea, select, dialog")) return;
  if (key === "Enter" && from.matches("article")) from.click();
  if (!step) return;
  const all = entries();
  const present = all.findIndex((it) => it.contains(from));
  const next = present < 0 ? all.find((it) => it.getBoundingClientRect().top >= 0) : all[present + step];
  if (next) focusEntry(next, false);
});
