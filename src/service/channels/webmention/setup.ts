import type { Hono } from "hono";
import { isWebAddress } from "../../../model/links";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { Channel } from "../../core/channel";
import type { Overflows } from "../../core/overflows";
import type { ResponseIntake } from "../../core/responses/intake";
import type { Rules } from "../../core/responses/rules";
import { fieldOf, readForm } from "../../http/body";
import { invalid } from "../../http/http-error";
import { RateLimit } from "../../http/rate-limit";
import type { JobRunner } from "../../jobs/job-runner";
import { DAY, MINUTE } from "../../shared/durations";
import type { LiveSite } from "../../site/live-site";
import type { PublishedSite } from "../../site/published-site";
import { MAX_URL_LENGTH } from "./microformats";
import { MentionReceiver, VERIFICATION_JOB, verificationJob } from "./receive";
import { MENTION_JOB, mentionJobs, sendMention } from "./send";

const MAX_PER_MINUTE = 60;

interface Needs {
  site: LiveSite;
  published: PublishedSite;
  jobs: JobRunner;
  network: NetworkPolicy;
  rules: Rules;
  intake: ResponseIntake;
  overflows: Overflows;
}

function addressIn(form: FormData, name: string): string {
  const address = fieldOf(form, name).trim();
  return isWebAddress(address) && address.length <= MAX_URL_LENGTH
    ? address
    : invalid(`${name} must be a web address.`);
}

/** Registers the channel's job handlers and its route. */
export function setUpWebmention(
  routes: Hono,
  { site, published, jobs, network, rules, intake, overflows }: Needs,
): Channel {
  const receiver = new MentionReceiver(site.urls, published, network, jobs, rules, intake, overflows);
  jobs.register(MENTION_JOB, {
    lifetime: DAY,
    run: ({ body, target }) => sendMention(network, body, target),
  });
  jobs.register(VERIFICATION_JOB, {
    lifetime: 15 * MINUTE,
    run: ({ body, target }) => receiver.verify(target, body),
  });

  const limit = new RateLimit({ perMinute: MAX_PER_MINUTE, onRefusal: () => overflows.record("reply") });
  routes.post(SERVICE_ROUTES.webmention, (context) =>
    limit.run(context, async () => {
      const form = await readForm(context);
      await receiver.accept(addressIn(form, "source"), addressIn(form, "target"));
      return context.text("The mention will be checked, and shown to the owner.\n", 202);
    }),
  );

  return {
    name: "webmention",
    statusPublished: ({ hasChanged, before, after }) => ({
      jobs: hasChanged ? mentionJobs(before, after) : [],
    }),
    statusRemoved: ({ before }) => ({ jobs: mentionJobs(before, undefined) }),
    recheck: ({ source, target }) => (target ? verificationJob(source, target) : undefined),
  };
}
