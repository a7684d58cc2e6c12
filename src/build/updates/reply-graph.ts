import { compareText } from "../../model/status";
import { isReaderReply } from "../../render/records";

/**
 * A status or a reader's response that is a reply. `key` comes from `referenceKey`, and `parent` is the route of our
 * status that it resolves to. A reader's reply has the `addresses` by which the owner's answers may name it.
 */
export type Reply = [
  route: string,
  key: string,
  instant: number,
  parent: string | null,
  addresses?: string[],
];

/** How many replies a page shows above its own status, and how many levels below the direct replies. */
const SHOWN = 10;
/** How far a change can affect other pages, which also link to the statuses just beyond those shown. */
const REACH = SHOWN + 2;

/** Whether `key` can only mean a status of this site: it is a route, or an IRI such as `tag:…` that leads nowhere else. */
function leadsHere(key: string): boolean {
  return !/^(?:[a-z][a-z\d+.-]*:\/\/|https?:|mailto:)/i.test(key);
}

/** Returns the readers' replies by address. An object's id wins over the address of a page, and the older reply wins. */
function byAddress(oldestFirst: readonly Reply[]): Map<string, string> {
  const found = new Map<string, string>();
  for (const place of [0, 1])
    for (const [route, , , , addresses] of oldestFirst) {
      const address = addresses?.[place];
      if (address && !found.has(address)) found.set(address, route);
    }
  return found;
}

/** The graph of replies between statuses and readers' replies, by route. It may contain cycles. */
export class ReplyGraph {
  private readonly parents = new Map<string, string>();
  private readonly children = new Map<string, string[]>();
  private readonly orphans = new Set<string>();
  private readonly starts = new Map<string, string>();
  private readonly continuations = new Map<string, string>();

  constructor(replies: readonly Reply[]) {
    const oldestFirst = replies.toSorted((a, b) => a[2] - b[2] || compareText(a[0], b[0]));
    const readers = byAddress(oldestFirst);
    for (const [route, key, , status] of oldestFirst) {
      const parent = status ?? readers.get(key);
      if (parent === undefined && leadsHere(key)) this.orphans.add(route);
      if (parent === undefined || parent === route || this.parents.has(route)) continue;
      this.parents.set(route, parent);
      if (!this.children.get(parent)?.push(route)) this.children.set(parent, [route]);
    }
    this.findContinuations();
    for (const start of this.children.keys())
      if (!this.parents.has(start)) for (const route of this.below(start)) this.starts.set(route, start);
  }

  /** Everything that is in a thread, or that answers a status which is missing. */
  members(): Set<string> {
    return new Set([...this.parents.keys(), ...this.children.keys(), ...this.orphans]);
  }

  parentOf(route: string): string | undefined {
    return this.parents.get(route);
  }

  isOrphan(route: string): boolean {
    return this.orphans.has(route);
  }

  /** The first status of the conversation. That status itself has none, and nor has a circle. */
  startOf(route: string): string | undefined {
    return this.starts.get(route);
  }

  /** The owner's reply that begins the longest run of the owner's replies. Of equal ones, it is the oldest. */
  continuationOf(route: string): string | undefined {
    return this.continuations.get(route);
  }

  /**
   * Returns the replies on the page of `route`, in reading order. The first status of a conversation has all of it. The
   * others have a fixed number of levels, so the site grows linearly.
   */
  around(route: string): { before: string[]; after: string[] } {
    const seen = new Set([route]);
    for (
      let above = this.parentOf(route);
      above && !seen.has(above) && seen.size <= SHOWN;
      above = this.parentOf(above)
    )
      seen.add(above);
    const before = [...seen].slice(1).reverse();
    return { before, after: this.below(route, this.parents.has(route) ? SHOWN + 1 : Infinity, seen) };
  }

  /** Returns `routes`, and everything whose page may show one of them. */
  within(routes: ReadonlySet<string>): Set<string> {
    const spread = (step: (route: string) => string | readonly string[]): string[] => {
      const reached = new Set(routes);
      for (let [edge, distance] = [[...routes], 0]; distance < REACH; distance++)
        edge = edge.flatMap(step).filter((route) => !reached.has(route) && reached.add(route));
      return [...reached];
    };
    return new Set([
      ...spread((route) => this.parentOf(route) ?? []),
      ...spread((route) => this.children.get(route) ?? []),
      ...[...routes].flatMap((route) => this.startOf(route) ?? []),
    ]);
  }

  /** Depth first, with each continuation before the other replies. A thread can be too deep for recursion. */
  private below(top: string, levels = Infinity, skipped: ReadonlySet<string> = new Set()): string[] {
    const found: string[] = [];
    const stack: [route: string, level: number][] = [[top, 0]];
    for (let item = stack.pop(); item; item = stack.pop()) {
      const [route, level] = item;
      if (level > 0) found.push(route);
      if (level === levels) continue;
      const next = this.continuationOf(route);
      const others = this.children.get(route)?.filter((it) => it !== next) ?? [];
      for (const child of [...others.reverse(), next])
        if (child !== undefined && !skipped.has(child)) stack.push([child, level + 1]);
    }
    return found;
  }

  private findContinuations(): void {
    const ownReplies = new Map<string, string[]>();
    for (const [route, children] of this.children)
      if (!isReaderReply(route))
        ownReplies.set(
          route,
          children.filter((it) => !isReaderReply(it)),
        );
    // Lengths are found from the last replies upward. A status in a circle is never reached, and counts as endless.
    const lengths = new Map<string, number>();
    const lengthOf = (route: string): number => lengths.get(route) ?? Infinity;
    const unmeasured = new Map([...ownReplies].map(([route, { length }]) => [route, length]));
    const ready = [...this.parents.keys()].filter((it) => !isReaderReply(it) && !unmeasured.get(it));
    for (const route of ready) {
      lengths.set(
        route,
        1 + (ownReplies.get(route) ?? []).reduce((most, it) => Math.max(most, lengthOf(it)), 0),
      );
      const parent = this.parentOf(route) ?? "";
      const left = (unmeasured.get(parent) ?? 0) - 1;
      unmeasured.set(parent, left);
      if (left === 0) ready.push(parent);
    }
    for (const [route, replies] of ownReplies)
      if (replies.length > 0)
        this.continuations.set(
          route,
          replies.reduce((best, it) => (lengthOf(it) > lengthOf(best) ? it : best)),
        );
  }
}
