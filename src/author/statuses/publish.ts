import { UserError } from "../../model/problem";
import { statusRoute } from "../../model/routes";
import type { Status } from "../../model/status";
import type { Time } from "../../model/time";
import { now } from "../clock";
import { mentionOf } from "../git/commit";
import { commitAsStatuses } from "./drafts";
import { refuseTakenPermalink } from "./find-status";
import type { ObjectWriter } from "../git/object-writer";
import { findParent, linkedTo, type SiteAddress } from "./own-replies";
import { refuseRepeat } from "./topics";

/** Commits a draft as a status dated now, or `when`. With a `site`, a reply is linked to its parent's permalink. */
export async function publishDraft(
  writer: ObjectWriter,
  draft: Status,
  when?: Time,
  site?: SiteAddress,
): Promise<Status> {
  const { branch } = writer;
  if (!draft.draft)
    throw new UserError(`${mentionOf(draft)} is published already, at ${statusRoute(draft)}.`);
  const time = when ?? (await now(branch));
  await refuseRepeat(branch, draft);
  await refuseTakenPermalink(branch, { ...draft, ...time });
  const linked = site ? linkedTo(site, draft, await findParent(branch, site, draft)) : draft;
  const revised = { ...linked, ...time, draft: undefined };
  return (await commitAsStatuses(writer, [{ old: draft, revised }], "Publish"))[0] as Status;
}
