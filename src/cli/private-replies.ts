// Every status is public, so an answer to a private message must be meant as one.
import { InvalidArgumentError, Option } from "commander";
import * as z from "zod/mini";
import type { Workspace } from "../author/git/workspace";
import { UserError } from "../model/problem";
import { askServiceIfAny } from "./ask-service";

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

function lastSegment({ pathname }: URL): string | undefined {
  return pathname.split("/").filter(Boolean).at(-1);
}

/** A server has several addresses for a post, such as /@ann/1 and /users/ann/statuses/1, which end alike. */
function mayBeSamePost(given: URL, listed: string): boolean {
  if (!URL.canParse(listed)) return false;
  const known = new URL(listed);
  const hasSameQuery = [...known.searchParams].every(([name, it]) => given.searchParams.get(name) === it);
  return known.host === given.host && lastSegment(known) === lastSegment(given) && hasSameQuery;
}

/** The addresses of the private messages in the service's answer. Nothing if that cannot be read. */
function privateAddresses(output: string): string[] | undefined {
  try {
    // A login script may have printed other lines first.
    return WAITING.parse(JSON.parse(output.trimEnd().split("\n").at(-1) ?? ""))
      .filter(({ kind, isPublic }) => !isPublic && (kind === "reply" || kind === "mention"))
      .map(({ url }) => url);
  } catch {
    return undefined;
  }
}

/** Refuses unless the owner has asked for a public answer, or `replyTo` is none of the service's private messages. */
export async function refusePrivateParent(
  workspace: Workspace,
  replyTo: string | undefined,
  { visibility, push }: VisibilityOptions,
): Promise<void> {
  if (visibility || !replyTo || !/^https?:/i.test(replyTo) || !URL.canParse(replyTo)) return;
  const siteUrl = await workspace.siteUrl();
  if (siteUrl && replyTo.startsWith(`${siteUrl}/`)) return;
  // Private messages come only to a site with a handle. Without the server, that is the one sign of a service.
  const hasHandle = Boolean((await workspace.siteFields()).handle);
  if (!hasHandle && !push) return;

  const answer = await askServiceIfAny(workspace, ["responses", "waiting", "--json"]);
  if (answer.outcome === "no service" || (answer.outcome === "unreachable" && !hasHandle)) return;
  const addresses = answer.outcome === "answered" ? privateAddresses(answer.output) : undefined;
  if (!addresses) {
    const cause = "cause" in answer ? answer.cause : "its answer could not be read";
    throw new UserError(
      `the service could not be asked whether ${replyTo} is a private message: ${cause}. Try again later, or add --visibility public if anyone may read your answer.`,
    );
  }
  if (addresses.some((address) => mayBeSamePost(new URL(replyTo), address)))
    throw new UserError(
      `${replyTo} is a direct or followers-only message, and anyone could read your answer. To answer in public, add --visibility public.`,
    );
}
