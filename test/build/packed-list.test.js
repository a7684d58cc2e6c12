import { describe, expect, it } from "vitest";
import { PackedList } from "../../src/build/packed-list";

describe("a packed list", () => {
  it.each([0, 1, 63, 64, 65, 128, 1000])("gives back %i items in order, each time it is read", (count) => {
    const items = Array.from({ length: count }, (_, n) => [`灯台 "${n}"\n\ud83c`, n * 1e9, { n }]);
    const list = new PackedList();
    for (const item of items) list.push(item);
    expect([[...list], [...list]]).toEqual([items, items]);
  });

  it("keeps its order when it is packed early", () => {
    const items = Array.from({ length: 200 }, (_, n) => n);
    const list = new PackedList();
    for (const item of items) {
      if (item % 70 === 0) list.pack();
      list.push(item);
    }
    list.pack();
    expect([...list]).toEqual(items);
  });
});
