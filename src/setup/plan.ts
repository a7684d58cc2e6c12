// Decides what setup does, from what the server has. Nothing here touches a machine.
import { counted } from "../model/count";
import { quoted, UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { basePathOf } from "../model/site";
import { authorshipOf } from "./marked-file";
import { planService, planWithoutService } from "./plan-service";
import { planWebServer, type Templates } from "./plan-web-server";
import { asRoot, type Part, type Step } from "./step";
import type { Survey } from "./survey";
import { ensureConfigurable, type SiteValues } from "./web-server-files";

export interface Plan extends Part {
  site: SiteValues;
  /** What must succeed before the hook can be installed. */
  first: Step[];
  /** What the owner must do, each with its reason. */
  left: Step[];
}

export interface Choices {
  withService: boolean;
  isServed: boolean;
  templates: Templates;
  serviceBuild: string;
}

/** Followers know the account by its address, and would be lost without a word. */
export function ensureSameAddress({ site, url }: Survey): void {
  if (!site || site.settings.publicUrl === url || site.followers === 0) return;
  const who =
    site.followers === undefined
      ? "may have followers"
      : `has ${counted(site.followers, "follower", "followers")}`;
  throw new UserError(
    `the site is at ${site.settings.publicUrl} and ${who}, who would be lost at ${url}. Nothing was changed. ` +
      `To take them along, run status-git move-domain ${shellWord(url ?? "")}, as docs/new-domain.md describes. To keep the address, leave out --domain.`,
  );
}

function ensureUsable({ repository, url, publicDirectory }: SiteValues): void {
  if (/[\x00-\x1F\x7F]/.test(repository))
    throw new UserError(
      `the repository's path ${quoted(repository)} holds a control character. Choose another.`,
    );
  ensureConfigurable("the public directory", publicDirectory);
  if (!/^(?:[\w.-]+|\[[\da-f:]+\])$/.test(new URL(url).hostname) || !/^[\w./~%-]*$/.test(basePathOf(url)))
    throw new UserError(
      `setup cannot put ${quoted(url)} into a web server's configuration. Use only letters, digits, dots and hyphens in it.`,
    );
}

function directorySteps(survey: Survey, directory: NonNullable<Survey["publicDirectory"]>): Step[] {
  const { path, isWritable, isEmpty } = directory;
  if (isWritable) return [];
  if (!isEmpty)
    throw new UserError(
      `${path} holds files, and ${survey.user} may not write there. Give it to that user, or choose another with --public-directory.`,
    );
  const commands = [
    asRoot(survey, "install", "-d", "-m", "755", "-o", survey.user, "-g", survey.group, path),
  ];
  return [{ purpose: "make the public directory", needsRoot: true, commands }];
}

function notesOnNewAddress(earlier: string | undefined, url: string): string[] {
  if (!earlier || new URL(earlier).host === new URL(url).host) return [];
  return [
    `Links to ${earlier} will stop working, and replies that name it will leave their threads. To keep both, run this instead: status-git move-domain ${shellWord(url)}`,
  ];
}

export function planSetup(survey: Survey, { withService, isServed, templates, serviceBuild }: Choices): Plan {
  const { repository, url, publicDirectory } = survey;
  if (!url || !publicDirectory) throw new UserError("give the site's domain with --domain.");
  const port = withService ? survey.port : undefined;
  const site = {
    repository,
    url,
    publicDirectory: publicDirectory.path,
    port,
    formerUrls: survey.site?.settings.formerUrls,
  };
  ensureUsable(site);
  const parts = [
    withService ? planService(survey, site.publicDirectory, serviceBuild) : planWithoutService(survey),
    planWebServer(survey, site, templates, isServed),
    { steps: [], files: {}, notes: notesOnNewAddress(survey.site?.settings.publicUrl, url) },
  ];
  return planOf(survey, site, directorySteps(survey, publicDirectory), parts);
}

/** Gives Caddy the addresses that the site is about to have. Returns nothing unless Caddy's file is as setup wrote it. */
export function planNewDomain(
  survey: Survey,
  url: string,
  formerUrls: readonly string[],
  templates: Templates,
): Plan | undefined {
  const { repository, caddy, site: present } = survey;
  if (!present || caddy?.obstacle || authorshipOf(caddy?.siteFile.text, repository) !== "ours")
    return undefined;
  const { publicDirectory, servicePort: port } = present.settings;
  const site = { repository, url, publicDirectory, port, formerUrls };
  ensureUsable(site);
  return planOf(survey, site, [], [planWebServer(survey, site, templates, false)]);
}

function planOf(survey: Survey, site: SiteValues, first: readonly Step[], parts: readonly Part[]): Plan {
  const withReason = (step: Step): Step =>
    step.needsRoot && survey.root === "none" ? { reasonLeft: "it needs root", ...step } : step;
  const steps = parts.flatMap((part) => part.steps).map(withReason);
  return {
    site,
    first: first.map(withReason),
    steps: steps.filter((step) => !step.reasonLeft),
    left: steps.filter((step) => step.reasonLeft),
    files: Object.fromEntries(parts.flatMap((part) => Object.entries(part.files))),
    notes: parts.flatMap((part) => part.notes),
    kept: parts.flatMap((part) => part.kept ?? []),
  };
}

export function needsRoot({ first, steps }: Plan): boolean {
  return [...first, ...steps].some((step) => step.needsRoot && !step.reasonLeft);
}

export function describeStep({ purpose, backup = [], commands, undo = [], reasonLeft }: Step): string {
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `      ${line}`);
  return [
    `  - ${purpose}${reasonLeft ? ` (${reasonLeft})` : ""}:`,
    ...indented([...backup, ...commands]),
    ...(undo.length > 0 ? ["    and if one of those fails, put things back:", ...indented(undo)] : []),
  ].join("\n");
}
