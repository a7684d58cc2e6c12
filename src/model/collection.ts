import { otherSpellingOf } from "./folders";
import { groupBy } from "./group-by";
import { isStrictIri } from "./links";
import { quoted, skipped, warning, type Problem } from "./problem";
import { collectionRoute, idError, topicRoute, type Layout } from "./routes";
import { compareStatuses, type Status, type StatusKey } from "./status";

/** A month or a topic. */
export interface Collection<Member> {
  route: string;
  /** Oldest first. */
  statuses: Member[];
  problems: Problem[];
}

/** Groups statuses by the route of their month or topic. */
export function groupByCollection(statuses: readonly Status[]): Map<string, Status[]> {
  return groupBy(statuses, collectionRoute);
}

/** Returns the route under the topic's non-NFC spelling, if the status uses one. Earlier releases published it there. */
export function aliasOf(status: Status): string | undefined {
  const spelling = otherSpellingOf(status);
  return spelling && topicRoute(spelling);
}

export function duplicateIriWarning(status: string, duplicate: string): Problem {
  const cause = `its IRI is also that of ${duplicate}, so feed readers will show only one of them.`;
  return warning(status, `${cause} Write a new IRI in the 4= file.`);
}

/** Sorts the statuses, and skips any whose permalink another already has. */
export function makeCollection<Member extends StatusKey>(
  route: string,
  candidates: readonly Member[],
  layout: Layout,
): Collection<Member> {
  const byId = new Map<string, Member>();
  const byIdentifier = new Map<string, Member>();
  const problems: Problem[] = [];
  for (const status of candidates.toSorted(compareStatuses)) {
    const { id, identifier, directory } = status;
    const holder = byId.get(id);
    const fault = holder ? `is already used by ${holder.directory}` : idError(id, layout);
    if (fault) {
      problems.push(skipped(directory, `the identifier ${quoted(id)} ${fault}. Rename the 4= file.`));
      continue;
    }
    const duplicate = byIdentifier.get(identifier);
    if (duplicate && isStrictIri(identifier))
      problems.push(duplicateIriWarning(directory, duplicate.directory));
    byId.set(id, status);
    byIdentifier.set(identifier, status);
  }
  return { route, statuses: [...byId.values()], problems };
}
