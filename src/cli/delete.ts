import type { Command } from "commander";
import { commitSubject } from "../author/git/commit";
import { deleteStatuses } from "../author/statuses/delete";
import { findStatus, findStatuses } from "../author/statuses/find-status";
import { UserError } from "../model/problem";
import type { ListedPrivatePost } from "../service/wire/private-posts";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { noPushOption, REFERENCE_HELP } from "./options";
import { findPrivate } from "./private-service";
import { Session } from "./session";
import { refuseStaleLast } from "./stale-last";

/** Finds everything before it deletes anything. */
async function remove(given: string[], options: { push: boolean }): Promise<void> {
  const session = await Session.resume(options);
  const [references, privatePosts] = [[] as string[], new Map<string, ListedPrivatePost>()];
  for (const reference of given) {
    const post = await findPrivate(session.workspace, reference);
    if (post) privatePosts.set(post.url, post);
    else references.push(reference);
  }
  if (privatePosts.size > 0 && !options.push)
    throw new UserError("a private post is deleted at once, so it takes no --no-push.");
  if (session.mayBeStale && references.includes("last"))
    refuseStaleLast("delete", await findStatus(session.workspace, "last"));
  const statuses = references.length > 0 ? await findStatuses(session.workspace, references) : [];
  let remarks: string[] = [];
  for (const post of privatePosts.values())
    remarks = await (await import("./private-posts")).deletePrivately(session.workspace, post);
  if (statuses.length === 0) return remarks.forEach(printError);
  await deleteStatuses(session.writer, statuses);
  const them = statuses.length === 1 ? "it" : "them";
  printError(`${commitSubject("deleted", statuses)}. To bring ${them} back: git revert HEAD`);
  await session.finish();
}

export function addDeleteCommand(program: Command): void {
  const command = program
    .command("delete")
    .summary("take a status off the site")
    .description(
      "Remove statuses from every page and feed, or remove drafts. They stay in git's history. A private post is erased.",
    )
    .argument("<status...>", REFERENCE_HELP)
    .addOption(noPushOption())
    .action(remove);
  withExamples(command, "delete last");
}
