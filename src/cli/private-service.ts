// Private posts live in the service's database, so every command on them is a request to it.
import type { Workspace } from "../author/git/workspace";
import { findStatus, NoSuchStatus } from "../author/statuses/find-status";
import { UserError } from "../model/problem";
import { SERVICE_ROUTES } from "../model/service-routes";
import type { Status } from "../model/status";
import type { ListedPrivatePost } from "../service/wire/private-posts";
import { askServiceIfAny, jsonAnswerOf } from "./ask-service";

/** The address of the last private post from this clone, with the commit and the status that were the last then. */
const LAST_PRIVATE = "status.lastPrivate";

export interface PrivateAnswer {
  posts: ListedPrivatePost[];
  /** What the service says waits for the owner. */
  reminder?: string;
}

/** Runs one of the service's actions on private posts. `request` never passes through a command line. */
export async function askAboutPrivate(
  workspace: Workspace,
  words: readonly string[],
  request?: object,
): Promise<PrivateAnswer> {
  const answer = await askServiceIfAny(workspace, ["private", ...words], request);
  const posts = jsonAnswerOf<ListedPrivatePost[]>(answer);
  if (posts && answer.outcome === "answered") return { posts, reminder: answer.reminder };
  if (answer.outcome === "no service")
    throw new UserError(
      "private posts need the service, and this site has none. Nothing was published. To add it, run status-git install with --service PORT.",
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

function lastStatus(workspace: Workspace): Promise<Status | undefined> {
  return findStatus(workspace, "last").catch((error: unknown) => {
    if (error instanceof NoSuchStatus) return undefined;
    throw error;
  });
}

/** A kept draft counts as new when it is published. */
function markOf(status: Status | undefined): string {
  return status ? `${status.draft === "kept" ? "draft:" : ""}${status.identifier}` : "none";
}

/** The clone must have caught up, or an older status that arrives later would pass for a newer one. */
export async function rememberAsLast(workspace: Workspace, url: string): Promise<void> {
  const [commit = "none", last] = [
    await workspace.head(),
    await lastStatus(workspace).catch(() => undefined),
  ];
  await workspace.setConfig(LAST_PRIVATE, `${url} ${commit} ${markOf(last)}`);
}

/** Turns "last" into the address of a private post, if no status has been posted since that. */
export async function withLastResolved(workspace: Workspace, reference: string): Promise<string> {
  const remembered = reference === "last" ? await workspace.config(LAST_PRIVATE) : undefined;
  const [url, commit, ...mark] = remembered?.split(" ") ?? [];
  if (!url) return reference;
  const last = await lastStatus(workspace);
  if (markOf(last) === mark.join(" ") || !last) return url;
  // A deletion makes an older status the last.
  const isOlder = await workspace.blobs.resolve(`${commit}:${last.directory}`);
  return isOlder ? url : reference;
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
  throw new UserError('"last" is a private post that has been deleted. Name another from status-git list.');
}
