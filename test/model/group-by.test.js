import { expect, it } from "vitest";
import { groupBy } from "../../src/model/group-by";

it("keeps the order of keys and of items, whether or not a key's items are neighbours", () => {
  expect([...groupBy(["1", "b1", "b2", "a1", "b3", "2", "a2"], (it) => it.slice(0, -1))]).toEqual([
    ["", ["1", "2"]],
    ["b", ["b1", "b2", "b3"]],
    ["a", ["a1", "a2"]],
  ]);
});
