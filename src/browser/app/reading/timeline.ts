import { signal } from "@preact/signals";
import type { AppPost } from "../../../service/wire/app-calls";
import type { Page } from "../../../service/wire/inbox";
import { PagedList } from "../lists/paged-list";
import { goToTop, hasPlace, placeRestored } from "../lists/place";
import { query } from "../service/request";
import { putInVault, takeFromVault } from "../vault";

/** With more new posts than this, the list could not be joined to what the owner was reading. */
const MAX_NEW = 100;

/** New posts come in above the owner's place, which stays on the screen. */
class Timeline extends PagedList<AppPost> {
  /** How many have come in above, since the owner was last at the top. */
  readonly newCount = signal(0);
  private beyondGap: Page<AppPost> | undefined;

  showNewest(): void {
    goToTop();
    if (this.beyondGap) this.show(this.restartedAt(this.beyondGap));
    this.newCount.value = 0;
  }

  /** Scrolling to the top shows what is new, unless that is not in the list yet. */
  noteTopReached(): void {
    if (!this.beyondGap) this.newCount.value = 0;
  }

  override async refresh(): Promise<void> {
    await Promise.all([placeRestored, countRestored]);
    return super.refresh();
  }

  protected override async readAgain(): Promise<Page<AppPost>> {
    const top = Number(this.page.peek()?.items[0]?.id ?? 0);
    if (top === 0) return super.readAgain();
    const [newest, held] = await Promise.all([
      this.source.read({ limit: MAX_NEW, until: String(top) }),
      super.readAgain(String(top + 1)),
    ]);
    const hasGap = newest.next !== undefined;
    if (hasGap && !hasPlace()) return this.restartedAt(newest);
    if (hasPlace()) this.newCount.value = (hasGap ? 0 : this.newCount.peek()) + newest.items.length;
    else this.newCount.value = 0;
    this.beyondGap = hasGap ? newest : undefined;
    if (hasGap) return held;
    const items = [...newest.items, ...held.items];
    if (hasPlace()) this.wantAtLeast(items.length);
    return { items, next: held.next };
  }

  private restartedAt(newest: Page<AppPost>): Page<AppPost> {
    this.beyondGap = undefined;
    this.wantAtLeast(newest.items.length);
    return newest;
  }
}

export const timeline = new Timeline({
  keyOf: ({ id }) => id,
  read: (paging) => query("home", paging),
  keptAs: "home",
});

const countRestored = takeFromVault<number>("new posts").then((kept = 0) => {
  timeline.newCount.value = kept;
  timeline.newCount.subscribe((count) => void putInVault("new posts", count));
});
