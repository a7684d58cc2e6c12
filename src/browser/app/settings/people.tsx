import type { VNode } from "preact";
import type { Person, Queries } from "../../../service/wire/app-calls";
import { ListView } from "../lists/list-view";
import { PagedList } from "../lists/paged-list";
import { recentlyUsed } from "../lists/recently-used";
import { word } from "../page";
import { PersonRow } from "../reading/relation";
import { hrefOf } from "../router";
import { query } from "../service/request";

function People({ list }: { list: Queries["people"][0]["list"] }): VNode {
  const source = { keyOf: ({ account }: Person) => account.id, keptAs: list };
  const people = recentlyUsed(
    list,
    () => new PagedList<Person>({ ...source, read: (paging) => query("people", { ...paging, list }) }),
  );
  return (
    <ListView list={people} empty={word("nobody")} isEndless={list !== "requests"}>
      {(person) => <PersonRow of={person} asFollower={list !== "following"} />}
    </ListView>
  );
}

export function Following(): VNode {
  return (
    <>
      <p class="quiet">
        <a href={hrefOf("find")}>{word("findPeople")}</a>
      </p>
      <People list="following" />
    </>
  );
}

export function Followers(): VNode {
  return (
    <>
      <h2>{word("followRequests")}</h2>
      <People list="requests" />
      <h2>{word("followers")}</h2>
      <People list="followers" />
    </>
  );
}
