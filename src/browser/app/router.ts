// A view's address is the fragment, so the web server forwards one path, and the composer is that path itself.
import { signal } from "@preact/signals";
import { percentDecoded } from "../../model/links";

export const TABS = ["home", "inbox", "posts", "settings"] as const;
export type Tab = (typeof TABS)[number];
export type ViewName = Tab | "write" | "thread" | "person" | "tag" | "find" | "bookmarks";

export interface Route {
  view: string;
  /** What the view shows, such as a post's id. */
  subject: string;
}

function currentRoute(): Route {
  const [, view = "write", subject = ""] = /^#\/(\w+)(?:\/(.*))?$/.exec(location.hash) ?? [];
  return { view, subject: percentDecoded(subject) };
}

export const route = signal(currentRoute());

export function hrefOf(view: ViewName, subject = ""): string {
  return `#/${view}${subject && `/${encodeURIComponent(subject)}`}`;
}

/** How many of the app's own views lie behind this one in the history. */
let depth = (history.state as number | null) ?? 0;

function follow(): void {
  depth = (history.state as number | null) ?? depth + 1;
  history.replaceState(depth, "");
  const next = currentRoute();
  if (JSON.stringify(next) !== JSON.stringify(route.peek())) route.value = next;
}

history.replaceState(depth, "");
window.addEventListener("popstate", follow);
window.addEventListener("hashchange", follow);

export function go(view: ViewName, subject = "", how: "push" | "replace" = "push"): void {
  if (view === route.peek().view && subject === route.peek().subject) return;
  if (how === "push") history.pushState(depth + 1, "", hrefOf(view, subject));
  else history.replaceState(depth, "", hrefOf(view, subject));
  follow();
}

/** An installed app has no Back button of the browser's. */
export function goBack(): void {
  if (depth > 0) history.back();
  else go("home", "", "replace");
}
