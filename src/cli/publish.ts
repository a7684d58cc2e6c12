import type { Command } from "commander";
import { findStatus } from "../author/statuses/find-status";
import { siteAddress } from "../author/statuses/own-replies";
import { publishDraft } from "../author/statuses/publish";
import { withExamples } from "./help";
import { noPushOption } from "./options";
import { Session } from "./session";
import { refuseStaleLast } from "./stale-last";
import { ensureParentNotPrivate, statusVisibilityOption, type VisibilityOptions } from "./visibility";

async function publish(reference: string, options: VisibilityOptions): Promise<void> {
  const session = await Session.resume(options);
  const draft = await findStatus(session.workspace, reference, { wantsDraft: true });
  if (session.mayBeStale && reference === "last") refuseStaleLast("publish", draft);
  if (draft.draft) await ensureParentNotPrivate(session.workspace, draft.replyTo, options);
  const url = await session.workspace.siteUrl();
  const site = url ? siteAddress(url, await session.workspace.permalinks()) : undefined;
  const isUnlisted = (options.visibility ?? draft.visibility) === "unlisted";
  const changes = { visibility: isUnlisted ? ("unlisted" as const) : undefined };
  await session.finish(await publishDraft(session.writer, draft, undefined, site, changes));
}

export function addPublishCommand(program: Command): void {
  const command = program
    .command("publish")
    .summary("publish a draft now")
    .description("Make a draft a status of the present time. Then push, and print its permalink.")
    .argument("<draft>", 'its identifier or the start of that, or "last"')
    .addOption(statusVisibilityOption())
    .addOption(noPushOption())
    .action(publish);
  withExamples(command, "publish last", "publish 3f9c2a7");
}
