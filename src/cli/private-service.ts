// Private posts live in the service's database, so every command on them is a request to it.
import type { Workspace } from "../author/git/workspace";
import { findStatus } from "../author/statuses/find-status";
import { timeOfLastPosting } from "../author/statuses/last-posted";
import { UserError } from "../model/problem";
import { SERVICE_ROUTES } from "../model/service-routes";
import type { LastPrivatePost, ListedPrivatePost } from "../service/wire/private-posts";
import { askServiceIfAny, jsonAnswerOf } from "./ask-service";

export interface PrivateAnswer {
  posts: ListedPrivatePost[];
  /** The lines that the command should end with. */
  remarks: string[];
}

/** Runs one of the service's actions on private posts. `request` never passes through a command line. */
export async function askAboutPrivate(
  workspace: Workspace,
  words: readonly string[],
  request?: object,
): Promise<PrivateAnswer> {
  const answer = await askServiceIfAny(workspace, ["private", ...words], request);
  const posts = jsonAnswerOf<ListedPrivatePost[]>(answer);
  if (posts && answer.outcome === "answered") return { posts, remarks: answer.remarks };
  if (answer.outcome === "no service")
    throw new UserError(
      "private posts need the service, and this site has none. Nothing was published. To add it, run status-git setup --service.",
    );
  const cause = "cause" in answer ? answer.cause : "the service's answer could not be read";
  if (cause.includes("is no command"))
    throw new UserError(
      "the service is too old for private posts. Nothing was published. Run status-git install again.",
    );
  if (answer.outcome === "failed") throw new UserError(`${cause}.`);
  const doubt = request ? " Before you try again, see status-git list --private." : "";
  throw new UserError(`the service could not be reached: ${cause}. Nothing was published.${doubt}`);
}

/** Turns "last" into the address of a private post, if that is newer than every status, whichever device wrote it. */
export async function withLastResolved(workspace: Workspace, reference: string): Promise<string> {
  if (reference !== "last" || !(await workspace.siteFields()).handle) return reference;
  const last = jsonAnswerOf<LastPrivatePost | null>(await askServiceIfAny(workspace, ["last-private"]));
  return last && last.at >= (await timeOfLastPosting(workspace)) ? last.url : reference;
}

/** Whether it is an address that the service has given to a post. */
export function isNoteAddress(reference: string): boolean {
  return reference.includes(`${SERVICE_ROUTES.notes}/`);
}

/** Finds the private post that `reference` names. It asks the server only if no status in git goes by that name. */
export async function findPrivate(
  workspace: Workspace,
  given: string,
): Promise<ListedPrivatePost | undefined> {
  const reference = await withLastResolved(workspace, given);
  const isShortId = /^[\da-f]{4,12}$/.test(reference);
  if (!isNoteAddress(reference)) {
    if (!isShortId || !(await workspace.siteFields()).handle) return undefined;
    if (await findStatus(workspace, reference).catch(() => undefined)) return undefined;
  }
  const asking = askAboutPrivate(workspace, ["find", reference]);
  const [post] = (await (isShortId ? asking.catch(() => undefined) : asking))?.posts ?? [];
  if (post || reference === given) return post;
  throw new UserError(
    '"last" is a private post that has been deleted. Name another from status-git list, or from list --private.',
  );
}
