import { quoted, warning, type Problem } from "../../model/problem";
import { referenceKey } from "../../model/references";
import { SITE_JSON } from "../../model/site-json";
import type { PinCandidate } from "../cache/cache";
import type { StatusSummary, AddedAndRemoved } from "../status-changes";

/** The shortest identifier prefix that a pin may use, which is the length that `list` prints. */
export const MIN_PREFIX_LENGTH = 7;

function matchPin(
  pin: string,
  key: string,
  { id, identifier, route, rare }: StatusSummary,
): PinCandidate | undefined {
  if (pin === id || key === identifier || key === route || rare?.movedFrom?.includes(key))
    return [pin, route, true];
  return pin.length >= MIN_PREFIX_LENGTH && id.startsWith(pin) ? [pin, route, false] : undefined;
}

/** Updates the statuses that each pin matches. Changing the pins rebuilds everything, so no status is missed. */
export function updatePins(
  before: readonly PinCandidate[],
  pins: readonly string[],
  { gained, lost }: AddedAndRemoved,
  siteUrls: readonly string[],
): PinCandidate[] {
  const gone = new Set(before.length > 0 ? lost.map(({ route }) => route) : []);
  const candidates = before.filter(([, route]) => !gone.has(route));
  if (pins.length === 0) return candidates;
  const keys = new Map(pins.map((pin) => [pin, referenceKey(siteUrls, pin)]));
  // The statuses are the outer loop, as each pass over them unpacks them again.
  for (const status of gained) {
    for (const [pin, key] of keys) {
      const candidate = matchPin(pin, key, status);
      if (candidate) candidates.push(candidate);
    }
  }
  return candidates;
}

/** The routes of the pinned statuses, in order. */
export function pinnedRoutes(
  pins: readonly string[],
  candidates: readonly PinCandidate[],
  problems: Problem[],
): string[] {
  const routes = pins.flatMap((pin) => {
    const all = candidates.filter((it) => it[0] === pin);
    const best = all.some(([, , isWhole]) => isWhole) ? all.filter(([, , isWhole]) => isWhole) : all;
    if (best.length === 1) return best.map(([, route]) => route);
    const fault = best.length === 0 ? "is no published status" : "fits several statuses";
    problems.push(
      warning(
        SITE_JSON,
        `the pinned ${quoted(pin)} ${fault}, so that pin is left out. Give a permalink, or remove it.`,
      ),
    );
    return [];
  });
  return [...new Set(routes)];
}
