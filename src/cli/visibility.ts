// An answer takes the visibility of what it answers, and only the service knows that of other people's posts.
import { Option } from "commander";
import type { Workspace } from "../author/git/workspace";
import { findStatus } from "../author/statuses/find-status";
import { parseUrl } from "../model/parse-url";
import { UserError } from "../model/problem";
import { mayBeSamePost } from "../model/same-post";
import { SERVICE_PREFIX } from "../model/service-routes";
import { isPrivate, VISIBILITIES, type Visibility } from "../model/visibility";
import type { ListedResponse } from "../service/wire/listed-response";
import type { ListedParent } from "../service/wire/private-posts";
import { askServiceIfAny, jsonAnswerOf, type ServiceAnswer } from "./ask-service";

/** The visibilities of a status in git. */
export type StatusVisibility = "public" | "unlisted";

export interface VisibilityOptions<Choice = StatusVisibility> {
  visibility?: Choice;
  push: boolean;
}

export function visibilityOption(): Option {
  const meaning = "who may read it (default: as for the post that it answers, else public)";
  return new Option("--visibility <audience>", meaning).choices(VISIBILITIES);
}

/** What is in git can never become private, as git keeps it. */
export function statusVisibilityOption(): Option {
  const meaning = "whether the site lists it; needed to answer a private message where anyone can read it";
  return new Option("--visibility <audience>", meaning).choices(["public", "unlisted"]);
}

/** A service from before private posts can only list the messages that still wait. */
async function askOlderService(workspace: Workspace, address: string): Promise<ServiceAnswer> {
  const answer = await askServiceIfAny(workspace, ["responses", "waiting", "--json"]);
  const isPrivateMessage = jsonAnswerOf<ListedResponse[]>(answer)?.some(
    ({ kind, isPublic, url }) =>
      !isPublic && (kind === "reply" || kind === "mention") && mayBeSamePost(address, url),
  );
  if (answer.outcome !== "answered" || isPrivateMessage === undefined) return answer;
  return {
    ...answer,
    output: JSON.stringify({ address, visibility: isPrivateMessage ? "direct" : "public" }),
  };
}

/** Returns undefined if the site has no service. */
export async function askForParent(
  workspace: Workspace,
  reference: string,
  push: boolean,
): Promise<ListedParent | undefined> {
  // Only a site with a handle gets private messages. When the server is unreachable, that is the only sign of a
  // service.
  const hasHandle = Boolean((await workspace.siteFields()).handle);
  if (!hasHandle && !push) return undefined;

  const first = await askServiceIfAny(workspace, ["parent", "--", reference]);
  const isOlder = first.outcome === "failed" && first.cause.includes("is no command");
  const answer = isOlder ? await askOlderService(workspace, reference) : first;
  if (answer.outcome === "no service" || (answer.outcome === "unreachable" && !hasHandle)) return undefined;
  const parent = jsonAnswerOf<ListedParent>(answer);
  if (parent && VISIBILITIES.includes(parent.visibility)) return parent;
  const cause = "cause" in answer ? answer.cause : "its answer could not be read";
  if (cause.startsWith("no post can be read")) throw new UserError(`${cause}, as with --visibility public.`);
  throw new UserError(
    `the service could not be asked whether ${reference} is a private message: ${cause}. Try again later, or add --visibility public if anyone may read your answer.`,
  );
}

/** What an answer to `replyTo` gets, unless the owner has chosen. */
export async function inheritedVisibility(
  workspace: Workspace,
  replyTo: string | undefined,
  push: boolean,
): Promise<Visibility> {
  if (!replyTo) return "public";
  const siteUrl = [await workspace.siteUrl(), ...(await workspace.formerUrls())].find(
    (url) => url && replyTo.startsWith(`${url}/`),
  );
  const isOwnPage = siteUrl && !replyTo.startsWith(siteUrl + SERVICE_PREFIX);
  if (isOwnPage || !/^https?:/i.test(replyTo) || !parseUrl(replyTo))
    return (await findStatus(workspace, replyTo).catch(() => undefined))?.visibility ?? "public";
  return (await askForParent(workspace, replyTo, push))?.visibility ?? "public";
}

export function describePrivateParent(replyTo: string | undefined, consequence: string): string {
  return `${replyTo} is a direct or followers-only message, and ${consequence}. To answer in public, add --visibility public.`;
}

/** Throws if a status in git would answer a private message, unless the owner has asked for that. */
export async function ensureParentNotPrivate(
  workspace: Workspace,
  replyTo: string | undefined,
  { visibility, push }: VisibilityOptions,
): Promise<void> {
  if (!visibility && isPrivate(await inheritedVisibility(workspace, replyTo, push)))
    throw new UserError(describePrivateParent(replyTo, "anyone could read your answer"));
}
