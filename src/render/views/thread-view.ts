import type { StatusNode } from "../../model/vocabulary";
import type { ThreadEntry, ThreadLinks, ThreadView } from "../records";
import type { EntryVariables, ThreadVariables } from "./variables";

/** How many earlier statuses are shown unfolded. More would push the status itself off a phone's screen. */
const UNFOLDED = 3;

/** A status's page shows each reply under its parent, so this omits the links that would only repeat that. */
export function threadVariables(
  status: StatusNode,
  route: string,
  { before, after, previous }: ThreadView,
  entryOf: (node: StatusNode, marks: ThreadLinks) => EntryVariables,
): { status: EntryVariables; thread: ThreadVariables } {
  const order = [...before.map((it) => it.route), route, ...after.map((it) => it.route)];
  const shown = new Set(order);
  const drawn = (node: StatusNode, marks: ThreadLinks, place: number): EntryVariables => {
    const next = place > before.length && marks.next && !shown.has(marks.next) ? marks.next : undefined;
    const entry = entryOf(node, { previous: marks.previous, next });
    return {
      ...entry,
      isUnderPrevious: marks.previous !== undefined && marks.previous.route === order[place - 1],
    };
  };
  const entries = (list: readonly ThreadEntry[], start: number): EntryVariables[] =>
    list.map((entry, index) => drawn(JSON.parse(entry.json) as StatusNode, entry, start + index));
  const above = entries(before, 0);
  return {
    status: drawn(status, { previous }, before.length),
    thread: {
      earlier: above.slice(0, -UNFOLDED),
      before: above.slice(-UNFOLDED),
      after: entries(after, before.length + 1),
    },
  };
}
