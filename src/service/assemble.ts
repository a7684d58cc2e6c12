// Builds the parts of the service, and hands each what it needs. Only the entry points see more than one part.
import type { Hono } from "hono";
import type { NetworkPolicy } from "../network/guarded-fetch";
import { createApp } from "./api/app";
import { Authenticator } from "./api/auth/authenticator";
import { accessCommands } from "./api/control/access-commands";
import { accountCommands } from "./api/control/account-commands";
import { responsesCommands } from "./api/control/responses-commands";
import type { CommandRunner } from "./api/control/terminal";
import { addAuthorization } from "./api/indieauth/authorization";
import { addTokens } from "./api/indieauth/tokens";
import { addMicropub } from "./api/micropub/endpoint";
import { addMedia } from "./api/micropub/media";
import { UploadAddresses } from "./api/micropub/uploads";
import { addResponses } from "./api/pages/responses";
import { addSigningIn } from "./api/pages/signing-in";
import { addWritingPage } from "./api/pages/writing";
import { setUpActivityPub } from "./channels/activitypub/setup";
import { setUpWebmention } from "./channels/webmention/setup";
import { Access } from "./core/access";
import { AccountFile } from "./core/account-file";
import { Announcer } from "./core/announcing/announcer";
import { ChangeCollector } from "./core/announcing/collect-changes";
import { watchBranch } from "./core/announcing/watch-branch";
import type { Channel } from "./core/channel";
import { keepHouse } from "./core/housekeeping";
import { Overflows } from "./core/overflows";
import { Posting } from "./core/posting";
import { ResponseIntake } from "./core/responses/intake";
import { ResponseListing } from "./core/responses/listing";
import { Moderation } from "./core/responses/moderation";
import { ResponsePublisher } from "./core/responses/publisher";
import { Rules } from "./core/responses/rules";
import { runScheduler } from "./core/scheduler";
import { Uploads } from "./core/uploads";
import { JobRunner } from "./jobs/job-runner";
import type { LiveSite } from "./site/live-site";
import { PublishedSite } from "./site/published-site";
import { ResponsesRef } from "./site/responses-ref";
import { StatusIndex } from "./site/status-index";
import type { Store } from "./store/store";

export interface Assembled {
  app: Hono;
  runCommand: CommandRunner;
  /** Must end before the first request is taken. */
  prepare: () => Promise<void>;
  /** Delivers, announces and schedules until `signal` says stop. */
  work: (signal: AbortSignal) => Promise<void>;
  /** Ends when no commit and no run of the hook is under way. */
  idle: () => Promise<void>;
  /** Ends when nothing uses the database any more. */
  finish: () => Promise<void>;
}

export function assemble(site: LiveSite, store: Store, network: NetworkPolicy): Assembled {
  const index = new StatusIndex(site, store);
  const published = new PublishedSite(site, index);
  const jobs = new JobRunner(store.jobs);

  const [access, rules, overflows] = [
    new Access(store.grants),
    new Rules(store.rules),
    new Overflows(store.settings),
  ];
  const publisher = new ResponsePublisher(site, new ResponsesRef(site), store);
  const intake = new ResponseIntake(store, rules, publisher, overflows);
  const listing = new ResponseListing(store, published);

  const app = createApp(site);
  const auth = new Authenticator(access, site.url);
  const uploads = new UploadAddresses(new Uploads(store.uploads), site.url);
  addSigningIn(app, { site, auth, access });
  addWritingPage(app, { site, auth });
  addMicropub(app, { site, auth, posting: new Posting(site, store), index, uploads });
  addMedia(app, { site, auth, uploads });
  addAuthorization(app, { site, auth, access, network });
  addTokens(app, { siteUrl: site.url, auth, access });

  const channels: Channel[] = [];
  const moderation = new Moderation(store, rules, intake, publisher, jobs, channels);
  addResponses(app, { auth, listing, moderation, overflows });

  // After the APIs, since ActivityPub answers any address that is left.
  const forChannels = { site, published, index, store, jobs, network, rules, intake, overflows };
  const activityPub = setUpActivityPub(app, forChannels);
  channels.push(activityPub.channel);
  channels.push(setUpWebmention(app, forChannels));

  const collector = new ChangeCollector(site, published, store);
  const announcer = new Announcer(site.url, published, store, jobs, channels);

  const accountFile = new AccountFile(site.url, store, rules, intake, publisher);
  const forAccount = {
    published,
    followers: store.followers,
    listing,
    overflows,
    announcer,
    jobs,
    accountFile,
  };
  const commands = new Map([
    ["account", accountCommands({ ...forAccount, siteUrl: site.url, mover: activityPub.profile })],
    ["responses", responsesCommands({ listing, moderation, rules, overflows })],
  ]);
  const otherCommands = accessCommands(access, site.url);

  return {
    app,
    async runCommand(command, terminal) {
      const run = commands.get(command.words[0] ?? "");
      if (run) await publisher.refresh();
      return (run ?? otherCommands)(command, terminal);
    },
    async prepare() {
      await publisher.refresh();
      await collector.markStart();
    },
    async work(signal) {
      jobs.start();
      await Promise.all([
        runScheduler(site, signal),
        keepHouse({ site, store, jobs, channels, publisher }, signal),
        watchBranch(site, { index, collector, announcer, channels }, signal),
      ]);
      await jobs.stop();
    },
    idle: () => site.idle(),
    async finish() {
      await Promise.all([index.stop(), publisher.idle()]);
      await site.idle();
      overflows.save();
    },
  };
}
