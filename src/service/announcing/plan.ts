// What to send for one piece of news. It compares what is published now with what others were last told,
// so that doing it twice, or late, sends nothing twice.
import { nameOf } from "../../model/tree";
import { utcDateTime } from "../../model/time";
import type { StatusNode } from "../../model/vocabulary";
import { hashOf } from "../access";
import type { Job } from "../queue/jobs";
import type { Service } from "../service";
import { mentionJobs, pageOf } from "../channels/webmention/send";
import { neverTold, type Audience, type News, type Told } from "./ledger";

export type Plan = NonNullable<News["plan"]>;

/** Smaller versions of a picture are no edit. */
function fingerprintOf({ "@id": url, content, title, summary, inReplyTo, attachment }: StatusNode): string {
  const media = attachment?.map((it) => [nameOf(it.url), it.description]);
  return hashOf(JSON.stringify([url, content, title, summary, inReplyTo, media])).slice(0, 16);
}

function idsIn(audience: Audience | undefined): string {
  return String([audience?.answered?.id, audience?.addressees.map(({ id }) => id)]);
}

export async function planRemoval(service: Service, { identifier, before }: News): Promise<Plan> {
  const { ledger, published, followers } = service;
  const was = ledger.of(identifier) ?? neverTold(identifier);
  if (was.state === "deleted") return { told: was, jobs: [], isFinal: true };
  const jobs = mentionJobs(was.page ?? before, undefined);
  if (was.isFederated && published.account()) {
    const fediverse = await service.fediverse();
    const targets = [...followers.inboxes(), ...was.inboxes];
    // Its words must not arrive anywhere after this.
    jobs.push(await fediverse.jobFor(fediverse.activities.deletion(was), identifier, targets, true));
  }
  const returns = was.returns + Number(was.isFederated);
  const told: Told = {
    ...neverTold(identifier),
    state: was.state === "announced" ? "deleted" : "quiet",
    returns,
  };
  return { told, jobs, isFinal: true };
}

async function planActivities(service: Service, node: StatusNode, was: Told, now: Told): Promise<Plan> {
  const fediverse = await service.fediverse();
  const isNew = was.state !== "announced";
  const { audience, isWhole } = await fediverse.findAudience(node, was.audience);
  const hasChanged = was.fingerprint !== now.fingerprint || idsIn(was.audience) !== idsIn(audience);
  const inboxes = [...new Set([...was.inboxes, ...audience.addressees.map(({ inbox }) => inbox)])];
  const updated = isNew ? undefined : hasChanged ? utcDateTime(Date.now()) : was.updated;
  const isUnthreaded = isNew ? !isWhole && !audience.answered : was.isUnthreaded;
  const told = { ...now, isFederated: true, isUnthreaded, audience, inboxes, updated };

  const followers = hasChanged ? service.followers.inboxes() : [];
  const informed = new Set(isNew ? [] : [...followers, ...was.inboxes]);
  const job = async (kind: "creation" | "update", targets: string[]): Promise<Job> =>
    fediverse.jobFor(await fediverse.activities[kind](node, told), now.identifier, targets);
  const newcomers = [...followers, ...inboxes].filter((inbox) => !informed.has(inbox));
  const jobs = hasChanged ? [await job("creation", newcomers), await job("update", [...informed])] : [];
  return { told, jobs, isFinal: isWhole };
}

export async function planPresence(service: Service, news: News, node: StatusNode): Promise<Plan> {
  const { site, ledger, published } = service;
  const known = ledger.of(news.identifier);
  const was = known ?? neverTold(news.identifier);
  const isNew = known && known.state !== "fetched" ? known.state === "deleted" : news.change === "added";
  const now: Told = {
    ...was,
    state: isNew || was.state === "announced" ? "announced" : "quiet",
    fingerprint: fingerprintOf(node),
    page: pageOf(site.url, node["@id"], node.content, node.inReplyTo),
  };
  const isSilent = was.fingerprint === now.fingerprint || (now.state === "quiet" && news.change !== "edited");
  const mentions = isSilent ? [] : mentionJobs(was.page ?? news.before, now.page);
  // One that was posted before there was a handle has no audience, and is never sent.
  if (!published.account() || !(isNew || was.audience)) return { told: now, jobs: mentions, isFinal: true };
  const plan = await planActivities(service, node, was, now);
  return { ...plan, jobs: [...plan.jobs, ...mentions] };
}
