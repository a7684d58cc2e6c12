import { afterEach, expect, it, vi } from "vitest";
import { Database } from "../../src/service/store/database";
import { newStore } from "../support/store.js";

const { postLists, peopleLists } = newStore();
const LISTS = [
  ["timeline"],
  ["statuses"],
  ["privatePosts"],
  ["ownBoosts"],
  ["ofAuthor", 1],
  ["tagged", "owls"],
];
const PAGES = [{ limit: 20 }, { limit: 20, after: 5, isFromOldest: true }];

afterEach(() => void vi.restoreAllMocks());

/** The steps of every query that `ask` makes. With no statistics, SQLite plans an empty table as it does a large one. */
function planOf(ask) {
  const spy = vi.spyOn(Database.prototype, "all");
  ask();
  const [queries, [database]] = [[...spy.mock.calls], spy.mock.contexts];
  return queries.flatMap(([sql, ...values]) =>
    database.all(`EXPLAIN QUERY PLAN ${sql}`, ...values).map(({ detail }) => detail),
  );
}

it.each([
  ...LISTS.map((list) => [list[0], (page) => postLists.page([list], page)]),
  ...["followers", "following", "requests"].map((list) => [list, (page) => peopleLists.page(list, page)]),
])("reads a page of %s from an index that is in order", (_, read) => {
  expect(planOf(() => PAGES.forEach(read))).toEqual(PAGES.map(() => expect.stringMatching(/^SEARCH /)));
});

it.each([
  ["an author's summary", () => postLists.summary(1), []],
  ["the count of replies", () => postLists.countReplies(["a", "b"]), []],
  ["who has reacted", () => postLists.reactors("like", "a"), []],
  ["the completion of tags", () => postLists.tagsStartingWith("a", 5), []],
  ["private messages", () => postLists.direct(), ["SCAN posts USING INDEX direct_posts"]],
])("scans no whole table for %s", (_, ask, allowed) => {
  const plan = planOf(ask);
  expect(plan.filter((it) => /^SCAN (?!json_each)|^SEARCH \w+$|AUTOMATIC/.test(it))).toEqual(allowed);
});
