import { compareText } from "../../model/status";

/**
 * A status that is a reply. `key` comes from `referenceKey`, and `parent` is the route of our status that it resolves
 * to.
 */
export type Reply = [route: string, key: string, instant: number, parent: string | null];

/** How many statuses a page shows before its own, and how many after it besides the direct replies. */
const SHOWN = 10;
/** How far a change can affect other pages, which also link to the statuses just beyond those shown. */
const REACH = SHOWN + 2;

/** The graph of replies between statuses, by route. It may contain cycles. */
export class ReplyGraph {
  private readonly parents = new Map<string, string>();
  private readonly children = new Map<string, string[]>();

  constructor(replies: readonly Reply[]) {
    const joined = replies.filter(([route, , , parent]) => parent !== null && parent !== route);
    for (const [route, , , parent] of joined.sort((a, b) => a[2] - b[2] || compareText(a[0], b[0]))) {
      this.parents.set(route, parent as string);
      if (!this.children.get(parent as string)?.push(route)) this.children.set(parent as string, [route]);
    }
  }

  /** Every status that is in a thread. */
  members(): Set<string> {
    return new Set([...this.parents.keys(), ...this.children.keys()]);
  }

  parentOf(route: string): string | undefined {
    return this.parents.get(route);
  }

  /** Oldest first. */
  childrenOf(route: string): readonly string[] {
    return this.children.get(route) ?? [];
  }

  /**
   * Returns the statuses on the page of `route`, in reading order. Only direct replies are unbounded, so the site grows
   * linearly.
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

    const after: string[] = [];
    let room = SHOWN;
    const descend = (parent: string): void => {
      for (const child of this.childrenOf(parent)) {
        if (seen.has(child)) continue;
        if (parent !== route && room-- <= 0) return;
        seen.add(child);
        after.push(child);
        descend(child);
      }
    };
    descend(route);
    return { before, after };
  }

  /** Returns `routes`, and the statuses whose pages may show one of them. */
  within(routes: ReadonlySet<string>): Set<string> {
    const spread = (step: (route: string) => string | readonly string[]): string[] => {
      const reached = new Set(routes);
      for (let [edge, distance] = [[...routes], 0]; distance < REACH; distance++)
        edge = edge.flatMap(step).filter((route) => !reached.has(route) && reached.add(route));
      return [...reached];
    };
    return new Set([
      ...spread((route) => this.parentOf(route) ?? []),
      ...spread((route) => this.childrenOf(route)),
    ]);
  }
}
