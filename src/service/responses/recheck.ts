// A site that vanishes sends no word, and some servers tell only their followers of a deletion.
import type { StrangerResponse } from "../../model/response";
import { Unsuccessful } from "../../network/guarded-fetch";
import { quickHash } from "../../render/outputs/lookup-index";
import { newJob, type Job } from "../queue/jobs";
import type { Service } from "../service";
import { verification } from "../channels/webmention/receive";
import { responseKey } from "./moderation";

const HOURS_IN_A_WEEK = 168;

/** Nothing for a like or a boost from the fediverse, which cannot be fetched. */
export function recheckOf({ kind, source, target }: StrangerResponse): Job | undefined {
  if (target) return verification(source, target);
  return kind === "reply"
    ? newJob({ kind: "recheck", subject: source, supersedes: true, body: "", targets: [source] })
    : undefined;
}

/** Looks again at this hour's share of the published responses. */
export async function recheckResponses({ moderation, jobs }: Service, now = Date.now()): Promise<void> {
  const hour = Math.floor(now / 3_600_000) % HOURS_IN_A_WEEK;
  for (const response of (
    await moderation.approved.all((key) => quickHash(key) % HOURS_IN_A_WEEK === hour)
  ).values()) {
    const job = recheckOf(response);
    if (job) jobs.add(job);
  }
}

export async function recheckReply(
  { moderation, published, fediverse }: Service,
  source: string,
): Promise<void> {
  // With no account, a server cannot check our signature, and may answer 404 for that reason.
  if (!published.account()) return;
  const failure = await (await fediverse()).remote.object(source).catch((error: unknown) => error);
  if (failure instanceof Unsuccessful && [404, 410].includes(failure.status))
    await moderation.withdraw(responseKey(source));
}
