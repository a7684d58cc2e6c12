// Every status is public, so replying to a private message needs explicit confirmation.
import { InvalidArgumentError, Option } from "commander";
import * as z from "zod/mini";
import { parseUrl } from "../model/parse-url";
import type { Workspace } from "../author/git/workspace";
import { UserError } from "../model/problem";
import { mayBeSamePost } from "../model/same-post";
import { askServiceIfAny, lastLineOf, type ServiceAnswer } from "./ask-service";

export interface VisibilityOptions {
  visibility?: "public";
  push: boolean;
}

const WAITING = z.array(z.object({ kind: z.string(), url: z.string(), isPublic: z.boolean() }));

export function visibilityOption(): Option {
  return new Option(
    "--visibility <audience>",
    "public, to answer a private message where anyone can read it",
  ).argParser((value) => {
    if (value === "public") return value;
    throw new InvalidArgumentError('Only "public" is possible: every status can be read by anyone.');
  });
}

/** A service from before `is-private` can only list the messages that still wait. */
async function askOlderService(workspace: Workspace, address: string): Promise<ServiceAnswer> {
  const answer = await askServiceIfAny(workspace, ["responses", "waiting", "--json"]);
  if (answer.outcome !== "answered") return answer;
  try {
    const isPrivate = WAITING.parse(JSON.parse(lastLineOf(answer.output))).some(
      ({ kind, isPublic, url }) =>
        !isPublic && (kind === "reply" || kind === "mention") && mayBeSamePost(address, url),
    );
    return { ...answer, output: String(isPrivate) };
  } catch {
    return { ...answer, output: "" };
  }
}

/** Throws if `replyTo` is one of the service's private messages, unless the owner has asked for a public reply. */
export async function ensureParentNotPrivate(
  workspace: Workspace,
  replyTo: string | undefined,
  { visibility, push }: VisibilityOptions,
): Promise<void> {
  if (visibility || !replyTo || !/^https?:/i.test(replyTo) || !parseUrl(replyTo)) return;
  const siteUrl = await workspace.siteUrl();
  if (siteUrl && replyTo.startsWith(`${siteUrl}/`)) return;
  // Only a site with a handle gets private messages. When the server is unreachable, that is the only sign of a
  // service.
  const hasHandle = Boolean((await workspace.siteFields()).handle);
  if (!hasHandle && !push) return;

  const first = await askServiceIfAny(workspace, ["responses", "is-private", replyTo]);
  const answer = first.outcome === "failed" ? await askOlderService(workspace, replyTo) : first;
  if (answer.outcome === "no service" || (answer.outcome === "unreachable" && !hasHandle)) return;
  const verdict = answer.outcome === "answered" ? lastLineOf(answer.output) : "";
  if (verdict !== "true" && verdict !== "false") {
    const cause = "cause" in answer ? answer.cause : "its answer could not be read";
    throw new UserError(
      `the service could not be asked whether ${replyTo} is a private message: ${cause}. Try again later, or add --visibility public if anyone may read your answer.`,
    );
  }
  if (verdict === "true")
    throw new UserError(
      `${replyTo} is a direct or followers-only message, and anyone could read your answer. To answer in public, add --visibility public.`,
    );
}
