import { createFilesWith } from "../files/sharing";
import { UserError } from "../model/problem";
import { networkPolicy, Unsuccessful, type NetworkPolicy } from "../network/guarded-fetch";
import type { Location } from "../settings/locate";
import { liveBranchOf, readSettings, type Flags } from "../settings/settings";
import { Access } from "./access";
import type { Fediverse } from "./activitypub/fediverse";
import { Followers } from "./activitypub/followers";
import { Identity } from "./activitypub/identity";
import { Ledger } from "./announcing/ledger";
import { Gate } from "./api/auth/authenticator";
import { findHook, HookRunner } from "./site/hook-runner";
import { LiveSite } from "./site/live-site";
import { Attempts } from "./micropub/attempts";
import { Uploads } from "./api/micropub/uploads";
import { PublishedSite } from "./published-site";
import { Courier } from "./queue/courier";
import { Jobs, type Job } from "./queue/jobs";
import { Moderation } from "./responses/moderation";
import { recheckReply } from "./responses/recheck";
import { StateFolder } from "./state";
import { verifyMention } from "./channels/webmention/receive";
import { sendMention } from "./channels/webmention/send";

/** What the endpoints and the owner's commands share. */
export interface Service {
  site: LiveSite;
  published: PublishedSite;
  gate: Gate;
  uploads: Uploads;
  attempts: Attempts;
  network: NetworkPolicy;
  jobs: Jobs;
  courier: Courier;
  ledger: Ledger;
  moderation: Moderation;
  followers: Followers;
  identity: Identity;
  fediverse: () => Promise<Fediverse>;
}

const GONE = 410;

async function perform(service: Service, { kind, body, subject }: Job, target: string): Promise<void> {
  if (kind === "webmention") return sendMention(service.network, body, target);
  if (kind === "recheck") return recheckReply(service, target);
  if (kind === "verification") return verifyMention(service, target, body);
  if (service.ledger.newsOf(subject)?.change === "removed")
    throw new UserError("its status is deleted, and that is yet to be told");
  await (await service.fediverse()).remote.deliver(target, body).catch((error: unknown) => {
    if (error instanceof Unsuccessful && error.status === GONE)
      service.followers.removeWhere(({ inbox }) => inbox === target);
    throw error;
  });
}

/** `report` is told what the hook says. */
export async function openService(
  location: Location,
  flags: Flags,
  report: (line: string) => void,
): Promise<Service> {
  const { gitDirectory, root } = location;
  if (root !== gitDirectory)
    throw new UserError(
      `${root} has a working tree, which commits would leave behind. Name the bare repository that you push to.`,
    );
  const [settings, branch] = [readSettings(flags, location), liveBranchOf(flags, location)];
  if (settings.sharing.group !== undefined) createFilesWith(settings.sharing.privateMode);
  const state = StateFolder.of(gitDirectory, settings.sharing);
  const hook = new HookRunner(await findHook(location), gitDirectory, branch, flags, report);
  const [site, jobs] = [new LiveSite(gitDirectory, branch, settings, hook), new Jobs(state)];
  let loading: Promise<Fediverse> | undefined;
  const service: Service = {
    site,
    published: new PublishedSite(site),
    gate: new Gate(new Access(state), settings.publicUrl),
    uploads: new Uploads(state, settings.publicUrl),
    attempts: new Attempts(state),
    network: networkPolicy(flags["allow-private-addresses"] === true),
    jobs,
    courier: new Courier(jobs, (job, target) => perform(service, job, target)),
    ledger: new Ledger(state),
    moderation: new Moderation(site, state),
    followers: new Followers(state),
    identity: new Identity(state),
    fediverse: () =>
      (loading ??= import("./activitypub/fediverse").then(({ Fediverse }) => new Fediverse(service))),
  };
  return service;
}
