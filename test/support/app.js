import { beforeAll, beforeEach } from "vitest";
import { HAS_BROWSER } from "./browser.js";
import { withCommands } from "./commands.js";
import { objectAt, startFederatedSite, startPeer } from "./peer.js";
import { HAS_CADDY } from "./service.js";
import { status } from "./site.js";
import { pairedPhone } from "./writing-page.js";

export const HAS_APP = HAS_CADDY && HAS_BROWSER;

/** A site that can be followed, with one status as `note`, and another server as `peer`. */
export async function startTown({ files, ...options } = {}) {
  const site = withCommands(
    await startFederatedSite({ files: { ...status("one", "2026-01-02T10:00:00Z"), ...files }, ...options }),
  );
  const [note, peer] = [await objectAt(`${site.url}/statuses/2026-01/one`), await startPeer(site)];
  /** Someone whom the owner follows. */
  async function followed(name, fields) {
    const person = peer.person(name, fields);
    await site.say("follow", person.handle);
    await person.send({ type: "Accept", object: await peer.gets("Follow", person.id) });
    return person;
  }
  return { site, note, peer, followed };
}

/** Gives each test of a suite a newly paired phone. The town is shared, unless `isFresh`. */
export function useTown(take, { isFresh = false, ...options } = {}) {
  let town;
  (isFresh ? beforeEach : beforeAll)(async () => void (town = await startTown(options)));
  beforeEach(async () => {
    const phone = await pairedPhone(town.site);
    take({ ...town, phone, page: phone.page });
    return () => phone.page.context().close();
  });
}
