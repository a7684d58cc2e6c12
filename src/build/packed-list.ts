const ITEMS_IN_A_PACK = 64;

/**
 * A list of JSON values that holds most of them as bytes. A first build has such values for every status, and as objects
 * they would take twice the room, in a heap that is allowed to grow to several times what is in use.
 */
export class PackedList<Item> implements Iterable<Item> {
  private readonly packs: Buffer[] = [];
  private readonly loose: Item[] = [];

  push(item: Item): void {
    if (this.loose.push(item) === ITEMS_IN_A_PACK) this.pack();
  }

  /** Packs the items that wait for a full pack. Call it on a complete list, if there are many lists. */
  pack(): void {
    if (this.loose.length > 0) this.packs.push(Buffer.from(JSON.stringify(this.loose.splice(0))));
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (const pack of this.packs) yield* JSON.parse(pack.toString()) as Item[];
    yield* this.loose;
  }
}
