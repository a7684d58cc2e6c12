import { relative } from "node:path";
import type { Command } from "commander";
import { checkSite } from "../doctor/outside";
import { report } from "../doctor/report";
import { buildIdOf } from "../files/build-id";
import { wholeHandle } from "../model/account";
import { isFault } from "../model/health";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { describeStep, ensureSameAddress, needsRoot, planSetup, type Plan } from "../setup/plan";
import type { Survey, SurveyRequest } from "../setup/survey";
import { print } from "../terminal/print";
import type { Server } from "./ask-service";
import { allFindings, checkServer } from "./doctor";
import { withExamples } from "./help";
import { hasTerminal } from "./init";
import { read } from "./install";
import { line, markupOption, parseLanguage, wholeNumber } from "./options";
import { pair } from "./pair";
import { probe } from "./probe";
import {
  agreesToSteps,
  askForDomain,
  chooseHandle,
  chooseServer,
  parseDomain,
  parseHandle,
  wantsService,
} from "./setup-choices";
import { findClone, prepareClone, remoteAddress, type Clone, type CloneOptions } from "./setup-clone";
import { awaitCertificate, carryOut, checkWhenStarted, readTemplates } from "./setup-server";
import { withSharedConnection } from "./shared-ssh";

interface Options extends CloneOptions {
  domain?: string;
  handle?: string;
  service?: boolean;
  servicePort?: number;
  sudo: boolean;
  dryRun?: boolean;
  directory?: string;
  publicDirectory?: string;
  caddyfile?: string;
  node?: string;
}

interface Decided {
  survey: Survey;
  plan: Plan;
  clone: Clone;
  /** Absent unless it is to be set. */
  handle?: string;
}

/** The subjects of the checks that need the service and the web server. */
const AFTER_ALL_STEPS = ["service", "site", "proxy", "account"];

async function isServedAlready({ site, url, publicDirectory }: Survey): Promise<boolean> {
  if (!site || site.settings.publicUrl !== url || site.settings.publicDirectory !== publicDirectory?.path)
    return false;
  return !isFault(await checkSite({ url, publicDirectory: publicDirectory.path, samples: site.samples }));
}

async function decide(server: Server, options: Options): Promise<Decided> {
  const { domain: url, publicDirectory, caddyfile, servicePort: port } = options;
  const request: SurveyRequest = {
    ...{ url, publicDirectory, caddyfile, port },
    withoutRoot: !options.sudo,
    canPrompt: hasTerminal() || options.dryRun === true,
  };
  const survey = await probe<Survey>(server, ["--survey", JSON.stringify(request)], options.node);
  if (!survey.url) return decide(server, { ...options, domain: askForDomain(server.target) });
  ensureSameAddress(survey);
  const withService = wantsService(survey, options.service);
  const plan = planSetup(survey, {
    withService,
    isServed: await isServedAlready(survey),
    templates: readTemplates(),
    serviceBuild: buildIdOf(read("service.js")),
  });
  const clone = await findClone(options.directory, server.target, survey);
  const takesDefaults = Boolean(options.yes ?? options.dryRun);
  const handle =
    withService || options.handle
      ? chooseHandle(survey, new URL(survey.url).host, { handle: options.handle, takesDefaults })
      : undefined;
  return { survey, plan, clone, handle };
}

function showPlan({ target }: Server, { survey, plan, clone, handle }: Decided): void {
  const { url, publicDirectory, port } = plan.site;
  const earlier = survey.site?.settings;
  const rows = [
    ["site", earlier && earlier.publicUrl !== url ? `${url}, in place of ${earlier.publicUrl}` : url],
    ["repository", remoteAddress(target, survey)],
    ["public directory", publicDirectory],
    ["service", port ? `on port ${port} of the server's loopback` : earlier?.servicePort && "to be removed"],
    [
      "handle",
      handle &&
        wholeHandle(handle, url) + (survey.site?.handle ? `, in place of @${survey.site.handle}` : ""),
    ],
    ["clone", clone.directory],
  ] as const;
  print(`${earlier ? "Bringing the site up to date" : "Setting up a new site"}:`);
  for (const [name, value] of rows) if (value) print(`  ${name.padEnd(18)}${value}`);
  const steps = [...plan.first.filter((step) => !step.reasonLeft), ...plan.steps];
  const installs = `Setup installs the hook${port ? " and the service" : ""} as ${survey.user}`;
  print(steps.length > 0 ? `\n${installs}, and takes these steps on the server:` : `\n${installs}.`);
  for (const step of steps) print(describeStep(step));
  for (const note of [...plan.notes, ...(plan.kept ?? [])]) print(`note: ${note}`);
}

function showStepsLeft(steps: Plan["left"]): void {
  if (steps.length === 0) return;
  print("\nThese steps are left for you, on the server. After them, run this same command again to finish:");
  for (const step of steps) print(describeStep(step));
  process.exitCode = 1;
}

function showDryRun({ first, files, left }: Plan): void {
  for (const [path, text] of Object.entries(files))
    if (path.endsWith(".service")) print(`\n${path} would be:\n${text.trimEnd().replace(/^(?=.)/gm, "  ")}`);
  const steps = [...first.filter((step) => step.reasonLeft), ...left];
  if (steps.length > 0) print("\nThese steps would be left for you, on the server:");
  for (const step of steps) print(describeStep(step));
  print("\nThis was a dry run. Nothing was changed.");
}

function confirm(): void {
  if (agreesToSteps()) return;
  throw new UserError("nothing was changed. To take the steps that need root yourself, add --no-sudo.");
}

/** Ends with the checks of `doctor`. A phone is offered a link only once the link can work. */
async function finish(server: Server, { survey, plan, clone }: Decided, hasFailed: boolean): Promise<void> {
  const { url, port } = plan.site;
  const started = plan.steps.map((step) => step.starts);
  const inside = await (started.includes("service") ? checkWhenStarted(server) : checkServer(server));
  if (started.includes("web server") && !hasFailed) await awaitCertificate(url);
  const findings = await allFindings(inside);
  const isReachable = findings.some(({ subject, level }) => subject === "proxy" && level === "ok");
  if (isReachable && !survey.site?.hasBrowser) {
    print("\nTo write from your phone, scan this code. status-git pair shows a new one at any time.");
    await pair("phone", { repository: remoteAddress(server.target, survey), ssh: server.ssh });
  }
  print("");
  if (plan.left.length > 0 && !hasFailed) {
    // These fail only because of the steps that are left, and their fixes would compete with those.
    const others = findings.filter(({ subject }) => !AFTER_ALL_STEPS.includes(subject));
    report(others, { quiet: true });
    print(`The hook is installed, and your clone is ${clone.directory}.`);
    return showStepsLeft(plan.left);
  }
  report(findings);
  // The fixes say to run setup, which cannot help while it keeps a file of the owner's.
  if (findings.some(isFault)) for (const note of plan.kept ?? []) print(`\nThe cause may be this: ${note}`);
  showStepsLeft(plan.left);
  if (process.exitCode) return;
  const path = relative(".", clone.directory).replace(/^-/, "./-");
  const handle = port && inside.expected?.handle;
  print(`\n${url} is ready${handle ? `, and can be followed as ${wholeHandle(handle, url)}` : ""}. To post:`);
  print(`  ${path ? `cd ${shellWord(path)} && ` : ""}status-git post "Hello, world."`);
}

async function setUpOn(server: Server, options: Options): Promise<void> {
  const decided = await decide(server, options);
  const { survey, plan, clone, handle } = decided;
  showPlan(server, decided);
  if (options.dryRun) return showDryRun(plan);
  if (plan.first.some((step) => step.reasonLeft)) return showStepsLeft(plan.first);
  if (needsRoot(plan) && !options.yes) confirm();
  print("");
  const outcome = await carryOut(server, survey, plan);
  if (outcome === "sudo refused") {
    print("sudo did not let you in, so setup goes on without it.\n");
    return setUpOn(server, { ...options, domain: plan.site.url, handle, sudo: false });
  }
  if (outcome === "partly done") process.exitCode = 1;
  await prepareClone(clone, { target: server.target, survey, url: plan.site.url }, handle, options);
  await finish(server, decided, outcome === "partly done");
}

async function setup(written: string | undefined, given: Options): Promise<void> {
  if (given.service === false && given.servicePort)
    throw new UserError("--service-port and --no-service contradict each other. Leave one out.");
  const options = {
    ...given,
    domain: given.domain === undefined ? undefined : parseDomain(given.domain),
    handle: given.handle === undefined ? undefined : parseHandle(given.handle),
    service: given.servicePort ? true : given.service,
  };
  await withSharedConnection(await chooseServer(written, options.ssh), (server) => setUpOn(server, options));
}

export function addSetupCommand(program: Command): void {
  const command = program
    .command("setup")
    .summary("set up a whole site on your server, or upgrade it")
    .description(
      "Set up the repository, the hook, the service, Caddy and your clone, and check the result. " +
        "Each step that needs root is shown first. Run it again to finish or to upgrade.",
    )
    .argument(
      "[server]",
      "user@host, user@host:path, or a path on this machine (default: the remote of this clone)",
    )
    .option("--domain <domain>", "the site's domain, or its whole address")
    .option("--handle <name>", "the NAME in @NAME@domain, by which people follow you")
    .option("--service", "add the service to a site that was set up without it")
    .option("--no-service", "install only the hook")
    .option("-y, --yes", "take the steps without asking, and accept the default answers")
    .option("--dry-run", "show the steps, and change nothing")
    .option("--no-sudo", "take no step as root, and print those steps instead")
    .option("--directory <directory>", "where your clone goes (default: statuses)")
    .option("--title <title>", "the title of a new site", line)
    .option("--author <name>", "your name, as readers see it", line)
    .option("--language <tag>", "the language that you write in", parseLanguage, "en")
    .addOption(markupOption("how you write, unless a post says otherwise (default: plain)"))
    .option("--public-directory <dir>", "what the web server serves (default: /srv/status-git/DOMAIN)")
    .option(
      "--service-port <port>",
      "where the service listens (default: the first free from 8700)",
      wholeNumber(1024, 65535),
    )
    .option("--caddyfile <path>", "Caddy's main configuration (default: the one that its unit names)")
    .option("--node <path>", "Node on the server (default: searched for)")
    .option("--ssh <command>", "how to run ssh (default: as git does)")
    .action(setup);
  withExamples(
    command,
    "setup me@host --domain status.example",
    "setup me@host --domain status.example --no-service",
  );
}
