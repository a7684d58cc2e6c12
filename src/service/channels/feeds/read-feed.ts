import { UserError } from "../../../model/problem";
import type { Fetched } from "../../../network/guarded-fetch";
import type { FeedState, Reading } from "./feed";
import { parseFeed } from "./parse-feed";
import { readSite } from "./read-site";
import { isUnchanged, versionOf, type Requests } from "./requests";

function lastingAddress(asked: string, { movedTo = asked }: Fetched): string {
  return movedTo.replace(/#.*/s, "");
}

/** Returns undefined if the answer is no feed. */
export function readingOf(asked: string, answer: Fetched): Reading | undefined {
  const [url, feed] = [lastingAddress(asked, answer), parseFeed(answer.body, answer.url)];
  return feed && { url, feed, versions: [versionOf(url, answer)], headers: answer.headers };
}

async function readSiteAgain(requests: Requests, { url, versions = [] }: FeedState): Promise<Reading> {
  let headers: Headers | undefined;
  for (const [index, version] of versions.entries()) {
    // A month is gone once its last status is deleted, so only the first document has to answer.
    const answer = await (index === 0
      ? requests.get(version.url, version)
      : requests.request("GET", version.url, version));
    if (!isUnchanged(answer, version)) return readSite(requests, url);
    headers ??= answer.headers;
  }
  return headers ? { url, isLinkedData: true, versions, headers } : readSite(requests, url);
}

/** Reads a feed that is followed, unless it is as it was. */
export async function readAgain(requests: Requests, state: FeedState): Promise<Reading> {
  if (state.isLinkedData) return readSiteAgain(requests, state);
  const [earlier] = state.versions ?? [];
  const answer = await requests.get(state.url, earlier);
  if (earlier && isUnchanged(answer, earlier)) {
    const url = lastingAddress(state.url, answer);
    return {
      url,
      versions: [answer.status === 304 ? earlier : versionOf(url, answer)],
      headers: answer.headers,
    };
  }
  const reading = readingOf(state.url, answer);
  if (reading) return reading;
  throw new UserError("there is no feed at its address any more");
}
