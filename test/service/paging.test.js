import { describe, expect, it } from "vitest";
import { filteredPage } from "../../src/service/store/paging";

/** Filters a page of the ids from 1 to 10,000. Returns its ids, and the length of each read. */
function filtered(request, keep) {
  const [all, reads] = [Array.from({ length: 10_000 }, (_, index) => ({ id: 10_000 - index })), []];
  const read = ({ limit, before = Infinity, after = 0, isFromOldest }) => {
    reads.push(limit);
    const between = all.filter(({ id }) => id < before && id > after);
    return isFromOldest ? between.slice(-limit) : between.slice(0, limit);
  };
  return { ids: filteredPage(request, read, ({ id }) => keep(id)).map(({ id }) => id), reads };
}

describe("a filtered page", () => {
  it("reads one more entry for one that is left out", () => {
    expect(filtered({ limit: 3, before: 10 }, (id) => id !== 8)).toEqual({ ids: [9, 7, 6], reads: [3, 1] });
  });

  it("passes a long run of entries that are left out in few reads, none of them large", () => {
    const { ids, reads } = filtered({ limit: 3 }, (id) => id < 5);
    expect(ids).toEqual([4, 3, 2]);
    expect(reads.length).toBeLessThan(60);
    expect(Math.max(...reads)).toBe(200);
  });

  it("takes the entries just after an id, newest first", () => {
    expect(filtered({ limit: 3, after: 10, isFromOldest: true }, (id) => id % 5 === 0).ids).toEqual([
      25, 20, 15,
    ]);
  });

  it("ends with the list", () => {
    expect(filtered({ limit: 3 }, (id) => id === 1).ids).toEqual([1]);
  });
});
