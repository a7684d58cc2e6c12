import type { ReadStatuses } from "../../git/read-statuses";
import { DRAFTS } from "../../model/drafts";
import type { Status } from "../../model/status";
import { localDateTime, parseTime, type Time } from "../../model/time";
import { parentOf } from "../../model/tree";
import type { Branch } from "../git/branch";
import { commitAsStatuses, isDue, readDrafts, RELEASE } from "./drafts";
import type { ObjectWriter } from "../git/object-writer";
import { findParent, withParentPermalink, type SiteAddress } from "./own-replies";

/** Sorts drafts by time, and those with equal times by when they were first committed. */
async function inOrderWritten(branch: Branch, drafts: readonly Status[]): Promise<readonly Status[]> {
  if (new Set(drafts.map(({ instant }) => instant)).size === drafts.length) return drafts;
  const commits = await branch.run(["rev-list", "--topo-order", (await branch.head()) ?? "", "--", DRAFTS]);
  const flags = [
    "--stdin",
    "--root",
    "-r",
    "-z",
    "--no-commit-id",
    "--name-only",
    "--no-renames",
    "--diff-filter=A",
  ];
  const added = await branch.run(["diff-tree", ...flags, "--", DRAFTS], `${commits}\n`);
  // The log is newest first, so each directory ends up with the position of its oldest file.
  const ages = new Map(added.split("\0").map((path, place) => [parentOf(path), place]));
  const ageOf = ({ directory }: Status): number => ages.get(directory) ?? 0;
  return [...drafts].sort((a, b) => a.instant - b.instant || ageOf(b) - ageOf(a));
}

/** Moves a time to one millisecond after `earlier` if the two collide, as the site orders statuses by time alone. */
function timeAfter(earlier: Time | undefined, { created, instant }: Time): Time {
  if (!earlier || earlier.instant < instant || earlier.instant >= instant + 1000) return { created, instant };
  const onClock = parseTime(created.replace(/[+-]\d\d:\d\d$/, "Z"))?.instant ?? instant;
  const later = Math.floor(earlier.instant) + 1;
  return { instant: later, created: localDateTime(later, Math.round((onClock - instant) / 60_000)) };
}

/**
 * Publishes the drafts that are due, each dated when it was due. Returns them, and the problems with other drafts.
 * Unlike `publishDraft` it allows repeated text, as nobody is present to see an error.
 */
export async function releaseDue(
  writer: ObjectWriter,
  present: number,
  site: SiteAddress,
): Promise<ReadStatuses> {
  const { branch } = writer;
  const { statuses: drafts, problems } = await readDrafts(branch);
  const due = await inOrderWritten(
    branch,
    drafts.filter((draft) => isDue(draft, present)),
  );
  if (due.length === 0) return { statuses: [], problems };

  const released: Status[] = due.map((draft) => ({ ...draft, draft: undefined }));
  for (const [place, status] of released.entries()) {
    const parent = await findParent(branch, site, status, released);
    // Parts of a thread that were scheduled in the past are released in separate runs, so also compare with the parent.
    const time = timeAfter(parent?.draft ? undefined : parent, timeAfter(released[place - 1], status));
    released[place] = { ...withParentPermalink(site, status, parent), ...time };
  }
  const revisions = due.map((old, place) => ({ old, revised: released[place] ?? old }));
  return { statuses: await commitAsStatuses(writer, revisions, RELEASE), problems };
}
