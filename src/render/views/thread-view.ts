import type { StrangerResponse } from "../../model/response";
import type { StatusNode } from "../../model/vocabulary";
import type { Addresses } from "../addresses";
import { isReaderReply, type ThreadEntry, type ThreadLinks, type ThreadView } from "../records";
import type { DateWords } from "../text/dates";
import { entryView } from "./entry-view";
import { readerEntry } from "./responses-view";
import type { ConversationPart, EntryVariables, ThreadVariables } from "./variables";

/** How many of the earlier statuses are in `before`, and not in `earlier`. */
const NEAREST = 3;

interface ThreadPage {
  status: EntryVariables;
  thread: ThreadVariables;
  /** The readers' replies, each followed by what answers it. */
  conversation: ConversationPart[];
}

/** Separates the owner's own thread from the exchanges that readers began. Both keep their order. */
function splitAtReaders(route: string, after: readonly ThreadEntry[]): [ThreadEntry[], ThreadEntry[][]] {
  const ownRoutes = new Set([route]);
  const [own, exchanges]: [ThreadEntry[], ThreadEntry[][]] = [[], []];
  for (const entry of after) {
    if (!ownRoutes.has(entry.previous?.route ?? "")) exchanges.at(-1)?.push(entry);
    else if (isReaderReply(entry.route)) exchanges.push([entry]);
    else if (own.push(entry)) ownRoutes.add(entry.route);
  }
  return [own, exchanges];
}

/** A status's page shows each reply under its parent, so this omits the links that would only repeat that. */
export function threadVariables(
  addresses: Addresses,
  dates: DateWords,
  status: StatusNode,
  { before, after, previous, start, isParentMissing }: ThreadView,
): ThreadPage {
  const route = addresses.routeOf(status["@id"]);
  const shown = new Set([...before, { route }, ...after].map((it) => it.route));
  const drawn = (entry: ThreadEntry, above: string | undefined, next?: string): EntryVariables => {
    const marks: ThreadLinks = { previous: entry.previous, isParentMissing: entry.isParentMissing, next };
    const variables = isReaderReply(entry.route)
      ? readerEntry(addresses, dates, JSON.parse(entry.json) as StrangerResponse, marks)
      : entryView(addresses, dates, JSON.parse(entry.json) as StatusNode, marks);
    return { ...variables, isUnderPrevious: above !== undefined && entry.previous?.route === above };
  };
  const drawnBelow = (entries: readonly ThreadEntry[]): EntryVariables[] =>
    entries.map((entry, index) =>
      drawn(entry, entries[index - 1]?.route ?? route, shown.has(entry.next ?? "") ? undefined : entry.next),
    );

  const above = before.map((entry, index) => drawn(entry, before[index - 1]?.route));
  const [own, exchanges] = splitAtReaders(route, after);
  const startOf = ([first]: readonly EntryVariables[]): number => Date.parse(first?.datetime ?? "");
  return {
    status: {
      ...entryView(addresses, dates, status, { previous, start, isParentMissing }),
      isUnderPrevious: before.length > 0,
    },
    thread: { earlier: above.slice(0, -NEAREST), before: above.slice(-NEAREST), after: drawnBelow(own) },
    conversation: exchanges
      .map(drawnBelow)
      .sort((a, b) => startOf(a) - startOf(b))
      .flatMap((parts) => parts.map((part, index) => ({ ...part, isAnswer: index > 0 }))),
  };
}
