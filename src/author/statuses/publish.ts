import { UserError } from "../../model/problem";
import { statusRoute } from "../../model/routes";
import type { Status } from "../../model/status";
import type { Time } from "../../model/time";
import { now } from "../clock";
import { quotedExcerpt } from "../git/commit";
import { commitAsStatuses } from "./drafts";
import { ensurePermalinkFree } from "./find-status";
import type { ObjectWriter } from "../git/object-writer";
import { findParent, withParentPermalink, type SiteAddress } from "./own-replies";
import { ensureNotDuplicate } from "./topics";

/** Commits a draft as a status dated now, or `when`. With a `site`, a reply is linked to its parent's permalink. */
export async function publishDraft(
  writer: ObjectWriter,
  draft: Status,
  when?: Time,
  site?: SiteAddress,
  changes: Pick<Status, "visibility"> = {},
): Promise<Status> {
  const { branch } = writer;
  if (!draft.draft)
    throw new UserError(`${quotedExcerpt(draft)} is published already, at ${statusRoute(draft)}.`);
  const time = when ?? (await now(branch));
  await ensureNotDuplicate(branch, draft);
  await ensurePermalinkFree(branch, { ...draft, ...time });
  const linked = site ? withParentPermalink(site, draft, await findParent(branch, site, draft)) : draft;
  const revised = { ...linked, ...time, ...changes, draft: undefined };
  return (await commitAsStatuses(writer, [{ old: draft, revised }], "Publish"))[0] as Status;
}
