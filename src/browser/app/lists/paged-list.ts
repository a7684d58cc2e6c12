import { batch, signal } from "@preact/signals";
import { MAX_PAGE_LENGTH, PAGE_LENGTH, type Paging } from "../../../service/wire/app-calls";
import type { Page } from "../../../service/wire/inbox";
import { putInVault, takeFromVault } from "../vault";

export interface ListSource<Item> {
  keyOf: (item: Item) => string;
  read: (paging: Paging) => Promise<Page<Item>>;
  /** Its name in the vault, if it is to be shown with no connection. */
  keptAs?: string;
}

/** A list that is read a page at a time, and outlasts its view so that the owner comes back to it as it was. */
export class PagedList<Item> {
  readonly page = signal<Page<Item> | undefined>(undefined);
  readonly isBusy = signal(true);
  /** With the step that has failed, to be tried again. */
  readonly failure = signal<{ error: unknown; step: "refresh" | "more" } | undefined>(undefined);
  private wanted = PAGE_LENGTH;
  private lastAsked = 0;

  constructor(readonly source: ListSource<Item>) {}

  get items(): Item[] {
    return this.page.value?.items ?? [];
  }

  refresh(): Promise<void> {
    return this.load("refresh", async () => {
      await this.restore();
      return this.readAgain();
    });
  }

  async more(): Promise<void> {
    const { items = [], next: from } = this.page.peek() ?? {};
    if (from === undefined || this.isBusy.peek()) return;
    await this.load("more", async () => {
      const older = await this.source.read({ from });
      this.wanted += PAGE_LENGTH;
      return { items: [...items, ...this.without(older.items, items)], next: older.next };
    });
  }

  /** Changes the list as the service has, without waiting to read it. */
  update(change: (items: Item[]) => Item[]): void {
    const page = this.page.peek();
    if (page) this.show({ ...page, items: change(page.items) });
  }

  /** Reads as much as is held, starting at `from`. What lies beyond the longest page stays as it was. */
  protected async readAgain(from?: string): Promise<Page<Item>> {
    const [{ keyOf }, held] = [this.source, this.page.peek()];
    const fresh = await this.source.read({ from, limit: Math.min(this.wanted, MAX_PAGE_LENGTH) });
    const last = fresh.items.at(-1);
    const end =
      last && held && this.wanted > MAX_PAGE_LENGTH
        ? held.items.findIndex((it) => keyOf(it) === keyOf(last))
        : -1;
    if (!held || end < 0) return fresh;
    return {
      items: [...fresh.items, ...this.without(held.items.slice(end + 1), fresh.items)],
      next: held.next,
    };
  }

  protected show(page: Page<Item>): void {
    const { keptAs } = this.source;
    this.page.value = page;
    if (keptAs) void putInVault(keptAs, { items: page.items.slice(0, MAX_PAGE_LENGTH), wanted: this.wanted });
  }

  protected wantAtLeast(count: number): void {
    this.wanted = Math.max(PAGE_LENGTH, count);
  }

  private without(items: readonly Item[], others: readonly Item[]): Item[] {
    const keys = new Set(others.map(this.source.keyOf));
    return items.filter((it) => !keys.has(this.source.keyOf(it)));
  }

  private async restore(): Promise<void> {
    const { keptAs } = this.source;
    const kept =
      keptAs && !this.page.peek()
        ? await takeFromVault<{ items: Item[]; wanted: number }>(keptAs)
        : undefined;
    if (!kept || this.page.peek()) return;
    this.wanted = Math.min(kept.wanted, MAX_PAGE_LENGTH);
    this.page.value = { items: kept.items };
  }

  private async load(step: "refresh" | "more", read: () => Promise<Page<Item>>): Promise<void> {
    const asked = ++this.lastAsked;
    this.isBusy.value = true;
    const outcome = await read().catch((error: unknown) => ({ error, step }));
    // A slow answer must not replace a newer one.
    if (asked !== this.lastAsked) return;
    batch(() => {
      if ("items" in outcome) this.show(outcome);
      this.failure.value = "items" in outcome ? undefined : outcome;
      this.isBusy.value = false;
    });
  }
}
