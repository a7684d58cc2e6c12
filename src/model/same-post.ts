import { parseUrl } from "./parse-url";

function lastSegment({ pathname }: URL): string | undefined {
  return pathname.split("/").filter(Boolean).at(-1);
}

/** A server has several addresses for a post, such as /@ann/1 and /users/ann/statuses/1, which end alike. */
export function mayBeSamePost(given: string, known: string): boolean {
  const [a, b] = [parseUrl(given), parseUrl(known)];
  if (!a || !b) return false;
  const hasSameQuery = [...b.searchParams].every(([name, value]) => a.searchParams.get(name) === value);
  return a.host === b.host && lastSegment(a) === lastSegment(b) && hasSameQuery;
}
