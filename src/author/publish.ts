import { UserError } from "../model/problem";
import { statusRoute } from "../model/routes";
import type { Status } from "../model/status";
import type { Time } from "../model/time";
import { now } from "./clock";
import { mentionOf } from "./commit";
import { commitAsStatuses } from "./drafts";
import { refuseTakenPermalink } from "./find-status";
import type { ObjectWriter } from "./object-writer";
import { refuseRepeat } from "./topics";

/** Commits a draft as a status of the present time, or of `when`. */
export async function publishDraft(writer: ObjectWriter, draft: Status, when?: Time): Promise<Status> {
  const { branch } = writer;
  if (!draft.draft)
    throw new UserError(`${mentionOf(draft)} is published already, at ${statusRoute(draft)}.`);
  const time = when ?? (await now(branch));
  await refuseRepeat(branch, draft);
  await refuseTakenPermalink(branch, { ...draft, ...time });
  return (await commitAsStatuses(writer, [draft], "Publish", time))[0] as Status;
}
