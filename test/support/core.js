import { networkPolicy } from "../../src/network/guarded-fetch";
import { assembleCore } from "../../src/service/assemble-core";
import { ResponseIntake } from "../../src/service/core/responses/intake";
import { findHook, HookRunner } from "../../src/service/site/hook-runner";
import { LiveSite } from "../../src/service/site/live-site";
import { ServiceFolder } from "../../src/service/store/folder";
import { openStore } from "../../src/service/store/open";
import { locateRepository } from "../../src/settings/locate";
import { readSettings } from "../../src/settings/settings";
import { afterFile } from "./after-file.js";
import { createAuthor } from "./author.js";
import { PUBLIC_URL } from "./site.js";
import { newStore } from "./store.js";

async function coreOn({ bare, publicDirectory, url = PUBLIC_URL }, store) {
  const location = await locateRepository(bare);
  // Flags beat the variables that make exports.
  const flags = { "public-url": url, "public-directory": publicDirectory };
  const hook = new HookRunner(await findHook(location), bare, "live", flags);
  const site = new LiveSite(bare, "live", readSettings(flags, location), hook);
  return assembleCore(site, store, new ServiceFolder(bare, {}), networkPolicy(true));
}

/** The service's core in this process, with no HTTP and no job running, on a real repository with the real hook. */
export async function openCore(files, { limits, author = createAuthor(undefined, files) } = {}) {
  const core = await coreOn(author, newStore());
  const { site, store, rules, publisher, overflows, notifier } = core;
  afterFile(() => publisher.idle().then(() => site.idle()));
  const intake = new ResponseIntake(store, rules, publisher, overflows, notifier, limits);
  return { ...core, author, intake };
}

/** Stops a served site's service, so that `use` can call its core. The jobs that it leaves run after the restart. */
export async function withCore(site, use) {
  await site.stop();
  const { store, close } = openStore(new ServiceFolder(site.bare, {}), () => {});
  try {
    const core = await coreOn(site, store);
    const result = await use(core);
    await core.publisher.idle();
    return result;
  } finally {
    close();
    await site.start();
  }
}
