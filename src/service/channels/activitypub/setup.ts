import type { Hono } from "hono";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { Followers } from "../../core/following/followers";
import type { Following } from "../../core/following/following";
import type { Notifier } from "../../core/notifying/notifier";
import type { Overflows } from "../../core/overflows";
import type { PostIntake } from "../../core/reading/post-intake";
import type { ResponseIntake } from "../../core/responses/intake";
import type { Rules } from "../../core/responses/rules";
import type { JobRunner } from "../../jobs/job-runner";
import { MINUTE } from "../../shared/durations";
import type { LiveSite } from "../../site/live-site";
import type { PublishedSite } from "../../site/published-site";
import type { StatusIndex } from "../../site/status-index";
import { responseKey } from "../../store/response-keys";
import type { Store } from "../../store/store";
import { Activities } from "./activities";
import { ActorDirectory } from "./actors";
import { AudienceFinder } from "./audience";
import { ActivityPubChannel, RECHECK_JOB } from "./channel";
import { Collections } from "./collections";
import { ACTIVITY_JOB, deliveryHandler } from "./delivery";
import { DomainMove } from "./domain-move";
import { AccountFollower } from "./follow-channel";
import { Ids } from "./ids";
import { Inbox } from "./inbox";
import { addInboxRoutes } from "./inbox-routes";
import { hasType } from "./json";
import { Keys } from "./keys";
import { LinkedDataSigner } from "./linked-data-signature";
import { Notes } from "./notes";
import { addObjectRoutes } from "./object-routes";
import { Outbox } from "./outbox";
import { PostReader } from "./post-reader";
import { PrivateAccess } from "./private-access";
import { Profile } from "./profile";
import { Quotes } from "./quotes";
import { Relations } from "./relations";
import { isGone, Remote } from "./remote";

interface Needs {
  site: LiveSite;
  published: PublishedSite;
  index: StatusIndex;
  store: Omit<Store, "grants" | "uploads" | "attempts" | "marks">;
  jobs: JobRunner;
  network: NetworkPolicy;
  rules: Rules;
  intake: ResponseIntake;
  postIntake: PostIntake;
  notifier: Notifier;
  overflows: Overflows;
}

export interface ActivityPub {
  channel: ActivityPubChannel;
  federation: Outbox;
  follower: AccountFollower;
  /** For the owner's commands. */
  profile: Profile;
  keys: Keys;
  domainMove: DomainMove;
  /** Comes last, as what arrives goes to parts of the core that are built on the members above. */
  addRoutes: (routes: Hono, core: { followers: Followers; following: Following }) => void;
}

/** Registers the channel's job handlers, and builds its parts. */
export function setUpActivityPub(needs: Needs): ActivityPub {
  const { site, published, index, store, jobs, network, rules, intake, postIntake, notifier, overflows } =
    needs;
  const [ids, keys] = [
    new Ids(site.url, site.settings.formerUrls),
    new Keys(site.gitDirectory, store.settings, notifier),
  ];
  const remote = new Remote(network, keys, ids, published);
  const directory = new ActorDirectory(remote, store, jobs);
  const notes = new Notes(ids, published, store.announcements);
  const profile = new Profile(ids, keys, store, directory, jobs);
  const reader = new PostReader(ids, published, remote, directory);
  const federation = new Outbox(ids, published, store.followers, directory, reader, notes, store.posts);
  const follower = new AccountFollower(ids, store, remote, federation, reader, postIntake, jobs);
  const audiences = new AudienceFinder(ids, published, remote, directory, notifier);
  const channel = new ActivityPubChannel(ids, site, published, store, notes, audiences, profile, notifier);
  const domainMove = new DomainMove(ids, store, jobs, profile, published);

  jobs.register(
    ACTIVITY_JOB,
    deliveryHandler(ids, remote, directory, store, new LinkedDataSigner(ids.key, keys)),
  );
  jobs.register(RECHECK_JOB, {
    lifetime: 15 * MINUTE,
    async run({ target }) {
      // With no account, a server cannot check our signature, and may answer 404 for that reason.
      if (!published.account()) return;
      const isDeleted = await remote.object(target).then((post) => hasType(post, "Tombstone"), isGone);
      if (isDeleted) intake.withdraw([responseKey(target)]);
    },
  });

  const addRoutes: ActivityPub["addRoutes"] = (routes, { followers, following }) => {
    const privateAccess = new PrivateAccess(site.urls, store, rules, federation);
    const relations = new Relations(
      ids,
      store,
      rules,
      directory,
      followers,
      following,
      follower,
      notifier,
      domainMove,
    );
    const activities = new Activities({ ...needs, ids, reader, relations, follower, privateAccess });
    const quotes = new Quotes(ids, published, store, notes, jobs);
    const inbox = new Inbox({ ids, store, rules, remote, directory, reader, activities, relations, quotes });
    const collections = new Collections(ids, published, index, store.followers, notes);
    addInboxRoutes(routes, site.urls, published, inbox, overflows);
    addObjectRoutes(routes, { ids, published, profile, notes, collections, quotes, privateAccess });
  };
  return { channel, federation, follower, profile, keys, domainMove, addRoutes };
}
