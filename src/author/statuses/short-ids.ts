import type { StatusKey } from "../../model/status";

const MIN_LENGTH = 7;
/** Matches an id that a person chose, which is shown in full. */
const CHOSEN_NAME = /^(?![\da-f-]+$).{1,20}$/i;

function commonPrefixLength(a: string, b = ""): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Returns a function that abbreviates any of `statuses` to a unique reference. */
export function shortIdsAmong(statuses: Iterable<StatusKey>): (status: StatusKey) => string {
  const ids = Array.from(statuses, ({ id }) => id).sort();
  const places = new Map(ids.map((id, place) => [id, place]));
  return ({ id, directory }) => {
    const place = places.get(id) ?? 0;
    if (ids[place - 1] === id || id === "last" || id.startsWith("-")) return directory;
    const needed = Math.max(
      MIN_LENGTH,
      commonPrefixLength(id, ids[place - 1]) + 1,
      commonPrefixLength(id, ids[place + 1]) + 1,
    );
    const start = id.slice(0, needed);
    // A prefix that ends in a space or half a surrogate pair could not be typed.
    return CHOSEN_NAME.test(id) || /[\s\uD800-\uDBFF]$/.test(start) ? id : start;
  };
}
