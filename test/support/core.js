import { Overflows } from "../../src/service/core/overflows";
import { Posting } from "../../src/service/core/posting";
import { ResponseIntake } from "../../src/service/core/responses/intake";
import { ResponseListing } from "../../src/service/core/responses/listing";
import { Moderation } from "../../src/service/core/responses/moderation";
import { ResponsePublisher } from "../../src/service/core/responses/publisher";
import { Rules } from "../../src/service/core/responses/rules";
import { JobRunner } from "../../src/service/jobs/job-runner";
import { findHook, HookRunner } from "../../src/service/site/hook-runner";
import { LiveSite } from "../../src/service/site/live-site";
import { PublishedSite } from "../../src/service/site/published-site";
import { ResponsesRef } from "../../src/service/site/responses-ref";
import { StatusIndex } from "../../src/service/site/status-index";
import { locateRepository } from "../../src/settings/locate";
import { readSettings } from "../../src/settings/settings";
import { afterFile } from "./after-file.js";
import { createAuthor } from "./author.js";
import { PUBLIC_URL } from "./site.js";
import { newStore } from "./store.js";

/** The service's core in this process, with no HTTP and no channel, on a real repository with the real hook. */
export async function openCore(files, { limits, author = createAuthor(undefined, files) } = {}) {
  const location = await locateRepository(author.bare);
  // Flags beat the variables that make exports.
  const flags = { "public-url": PUBLIC_URL, "public-directory": author.publicDirectory };
  const hook = new HookRunner(await findHook(location), author.bare, "live", flags);
  const site = new LiveSite(author.bare, "live", readSettings(flags, location), hook);
  afterFile(() => publisher.idle().then(() => site.idle()));
  const store = newStore();
  const [index, rules, overflows] = [
    new StatusIndex(site, store),
    new Rules(store.rules),
    new Overflows(store.settings),
  ];
  const publisher = new ResponsePublisher(site, new ResponsesRef(site), store);
  const intake = new ResponseIntake(store, rules, publisher, overflows, limits);
  return {
    ...{ author, site, store, index, overflows, publisher, intake },
    posting: new Posting(site, store),
    listing: new ResponseListing(store, new PublishedSite(site, index)),
    moderation: new Moderation(store, rules, intake, publisher, new JobRunner(store.jobs), []),
  };
}
