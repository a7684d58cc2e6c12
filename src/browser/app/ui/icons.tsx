import type { VNode } from "preact";

/** Outlines on a grid of 24. */
const PATHS = {
  home: "M4 11 12 4l8 7v9h-5.5v-6h-5v6H4z",
  inbox: "M4 13 6.5 5h11L20 13v6H4zM4 13h5l1 2.5h4l1-2.5h5",
  posts: "M6 4h12v16H6zM9 9h6M9 12.5h6M9 16h3",
  settings: "M4 8h9M17 8h3M4 16h3M11 16h9M13 8a2 2 0 1 0 4 0 2 2 0 1 0-4 0M7 16a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
  write: "m5 19 1-4.5L16 4.5 19.5 8l-10 10zM13.5 7l3.5 3.5",
  reply: "M4 5h16v11h-9l-4 4v-4H4z",
  like: "M12 19.5 5 12.5a4.3 4.3 0 0 1 7-5 4.3 4.3 0 0 1 7 5z",
  boost: "M5 12V7.5h13M15 4l3.5 3.5L15 11M19 12v4.5H6M9 20l-3.5-3.5L9 13",
  bookmark: "M7 4h10v16l-5-4-5 4z",
  search: "M4.5 10.5a6 6 0 1 0 12 0 6 6 0 1 0-12 0M15 15l5 5",
  refresh: "M19 12a7 7 0 1 1-2.5-5.4M17 3v4h-4",
  back: "M14.5 5 7.5 12l7 7",
  up: "M12 19V5M6 11l6-6 6 6",
  close: "m6 6 12 12M18 6 6 18",
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
  follow: "M6.5 8a3.5 3.5 0 1 0 7 0 3.5 3.5 0 1 0-7 0M3.5 20a6.5 6.5 0 0 1 13 0M19 8v6M16 11h6",
  attach: "M4 5h16v14H4zM4 16l5-5 4 4 2.5-2.5L20 17M15 8.5h.01",
  away: "M11 6H5v13h13v-6M14 4h6v6M20 4l-9 9",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class={`icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
