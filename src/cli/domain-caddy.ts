// The step of `move-domain` that gives Caddy both domains, on a site that `setup` has made.
import { get } from "../doctor/request";
import { UserError } from "../model/problem";
import { describeStep, planNewDomain } from "../setup/plan";
import type { Survey, SurveyRequest } from "../setup/survey";
import { print } from "../terminal/print";
import { serverOf, type ServerOptions } from "./ask-service";
import type { DomainSettings } from "./domain-settings";
import { hasTerminal } from "./init";
import { probe } from "./probe";
import { agreesToSteps } from "./setup-choices";
import { awaitCertificate, readTemplates, takeSteps } from "./setup-server";

export interface CaddyOptions extends ServerOptions {
  caddyfile?: string;
  dryRun?: boolean;
  yes?: boolean;
}

/** The old domain is about to redirect, which must not send its readers to a name that does not exist. */
async function ensureResolves(url: string): Promise<void> {
  const answer = await get(`${url}/`);
  if ("code" in answer && ["ENOTFOUND", "EAI_AGAIN"].includes(answer.code))
    throw new UserError(
      `${new URL(url).hostname} is not found in the DNS. Nothing was changed. Point it at the server, and run this again.`,
    );
}

/** Returns false, with nothing done, if the web server's configuration is the owner's to edit. A dry run only shows the steps. */
export async function configureCaddy(
  { publicUrl, formerUrls }: DomainSettings,
  options: CaddyOptions,
): Promise<boolean> {
  const server = await serverOf(options);
  const request: SurveyRequest = {
    caddyfile: options.caddyfile,
    canPrompt: hasTerminal() || options.dryRun === true,
  };
  const survey = await probe<Survey>(server, ["--survey", JSON.stringify(request)]);
  const plan = planNewDomain(survey, publicUrl, formerUrls, readTemplates());
  const steps = [...(plan?.steps ?? []), ...(plan?.left ?? [])];
  if (!plan || steps.length === 0) return false;
  await ensureResolves(publicUrl);
  print(
    `Caddy is to serve the site at ${publicUrl}, and to redirect there. That takes these steps on the server:`,
  );
  for (const step of steps) print(describeStep(step));
  if (options.dryRun) return true;
  if (plan.steps.length > 0 && !options.yes && !agreesToSteps()) throw new UserError("nothing was changed.");
  // This also prepares the file for steps that are left to the owner.
  const outcome = await takeSteps(server, survey, plan);
  if (outcome !== "done")
    throw new UserError(
      "Caddy was not configured, so the site has not moved. Mend the above, and run this again.",
    );
  if (plan.left.length > 0)
    throw new UserError("the site has not moved yet. Take those steps on the server, and run this again.");
  await awaitCertificate(publicUrl);
  return true;
}
