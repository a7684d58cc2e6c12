import type { Hono } from "hono";
import { isWebAddress } from "../../../model/links";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { ensureOk, guardedFetch } from "../../../network/guarded-fetch";
import { fieldOf, readForm } from "../../http/body";
import { limitingStrangers } from "../../http/rate-limit";
import { newJob, type Job } from "../../queue/jobs";
import { invalid, Refusal } from "../../http/http-error";
import { responseKey } from "../../responses/moderation";
import { strangersTime } from "../../core/responses/sanitize";
import type { Service } from "../../service";
import { LONGEST_ADDRESS } from "./microformats";
import { readMention } from "./read-source";

const MOST_IN_A_MINUTE = 60;
const MOST_UNVERIFIED = { fromOneHost: 20, inAll: 200 };

/** The IRI of the status at `target`; empty for the home page; nothing for any other address. */
async function identifierAt({ site, published }: Service, target: string): Promise<string | undefined> {
  if (target.replace(/\/?(?:[?#].*)?$/s, "") === site.url) return "";
  return target.startsWith(`${site.url}/`) ? (await published.statusNamed(target))?.identifier : undefined;
}

export function verification(source: string, target: string): Job {
  return newJob({
    kind: "verification",
    subject: `${source} ${target}`,
    supersedes: true,
    body: target,
    targets: [source],
  });
}

export async function verifyMention(service: Service, source: string, target: string): Promise<void> {
  const { moderation, network } = service;
  const status = await identifierAt(service, target);
  if (status === undefined) return;
  const key = responseKey(source, status);
  const asking = { headers: { Accept: "text/html, */*;q=0.1" }, takesStart: true };
  const page = await guardedFetch(network, source, asking).catch(async (error: unknown) => {
    await moderation.noteReach(key, false);
    throw error;
  });
  await moderation.noteReach(key, page.status < 500);
  // A page that now asks for a password is as good as gone.
  const mention = [401, 404, 410].includes(page.status)
    ? undefined
    : await readMention(ensureOk(page), target, (address) => guardedFetch(network, address, asking));
  // A block also covers a bridge's copies of what is written there.
  if (!mention || moderation.rules.blocks({ account: mention.url })) return moderation.withdraw(key);
  const published = strangersTime(mention.published);
  await moderation.receive(key, {
    ...mention,
    published,
    via: "webmention",
    status,
    source,
    target,
    isPublic: true,
  });
}

export function addWebmention(app: Hono, service: Service): void {
  const { jobs, courier, moderation } = service;
  app.post(SERVICE_ROUTES.webmention, limitingStrangers(MOST_IN_A_MINUTE), async (context) => {
    const form = await readForm(context);
    const [source = "", target = ""] = ["source", "target"].map((name) => {
      const address = fieldOf(form, name).trim();
      return isWebAddress(address) && address.length <= LONGEST_ADDRESS
        ? address
        : invalid(`${name} must be a web address.`);
    });
    if (`${source}/`.startsWith(`${service.site.url}/`)) invalid("source must be a page of another site.");
    if ((await identifierAt(service, target)) === undefined) invalid("target is no status of this site.");
    const others = courier
      .waiting()
      .filter(({ kind, subject }) => kind === "verification" && subject !== `${source} ${target}`);
    const ofHost = others.filter(
      ({ targets: [other = ""] }) => new URL(other).hostname === new URL(source).hostname,
    );
    if (others.length >= MOST_UNVERIFIED.inAll || ofHost.length >= MOST_UNVERIFIED.fromOneHost)
      throw new Refusal(429, "slow_down", "too many mentions wait to be checked.", { "Retry-After": "60" });
    if (!moderation.rules.blocks({ account: source })) jobs.add(verification(source, target));
    courier.look();
    return context.text("The mention will be checked, and shown to the owner.\n", 202);
  });
}
