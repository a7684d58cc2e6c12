import type { Hono } from "hono";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { Overflows } from "../../core/overflows";
import type { ResponseIntake } from "../../core/responses/intake";
import type { Rules } from "../../core/responses/rules";
import type { JobRunner } from "../../jobs/job-runner";
import { MINUTE } from "../../shared/durations";
import type { LiveSite } from "../../site/live-site";
import type { PublishedSite } from "../../site/published-site";
import type { StatusIndex } from "../../site/status-index";
import { responseKey } from "../../store/response-keys";
import type { Tables } from "../../store/store";
import { Activities } from "./activities";
import { ActorDirectory } from "./actors";
import { AudienceFinder } from "./audience";
import { ActivityPubChannel, RECHECK_JOB } from "./channel";
import { Collections } from "./collections";
import { ACTIVITY_JOB, deliveryHandler } from "./delivery";
import { Ids } from "./ids";
import { Inbox } from "./inbox";
import { addInboxRoutes } from "./inbox-routes";
import { hasType } from "./json";
import { Keys } from "./keys";
import { Notes } from "./notes";
import { addObjectRoutes } from "./object-routes";
import { Profile } from "./profile";
import { isGone, Remote } from "./remote";

interface Needs {
  site: LiveSite;
  published: PublishedSite;
  index: StatusIndex;
  store: Tables<
    "settings" | "actors" | "followers" | "responses" | "tombstones" | "announcements" | "pendingChanges"
  >;
  jobs: JobRunner;
  network: NetworkPolicy;
  rules: Rules;
  intake: ResponseIntake;
  overflows: Overflows;
}

/** Registers the channel's job handlers and routes. `profile` is for the owner's commands. */
export function setUpActivityPub(
  routes: Hono,
  { site, published, index, store, jobs, network, rules, intake, overflows }: Needs,
): { channel: ActivityPubChannel; profile: Profile } {
  const [ids, keys] = [new Ids(site.url), new Keys(store.settings)];
  const remote = new Remote(network, keys, ids);
  const directory = new ActorDirectory(remote, store, jobs);
  const notes = new Notes(ids, published, store.announcements);
  const profile = new Profile(ids, keys, store, directory, jobs);
  const activities = new Activities(ids, published, store, rules, intake, overflows, directory, jobs);

  jobs.register(ACTIVITY_JOB, deliveryHandler(remote, directory, store));
  jobs.register(RECHECK_JOB, {
    lifetime: 15 * MINUTE,
    async run({ target }) {
      // With no account, a server cannot check our signature, and may answer 404 for that reason.
      if (!published.account()) return;
      const isDeleted = await remote.object(target).then((post) => hasType(post, "Tombstone"), isGone);
      if (isDeleted) intake.withdraw([responseKey(target)]);
    },
  });
  addInboxRoutes(
    routes,
    site.url,
    published,
    new Inbox(ids, store, rules, remote, directory, activities),
    overflows,
  );
  addObjectRoutes(
    routes,
    ids,
    published,
    profile,
    notes,
    new Collections(ids, published, index, store.followers, notes),
  );

  const audiences = new AudienceFinder(site.url, published, remote, directory);
  return {
    channel: new ActivityPubChannel(ids, site, published, store.followers, notes, audiences, profile),
    profile,
  };
}
