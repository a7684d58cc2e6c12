// Decides what setup does, from what the server has. Nothing here touches a machine.
import { counted } from "../model/count";
import { quoted, UserError } from "../model/problem";
import { basePathOf } from "../model/site";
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
      "To take them along, follow docs/new-domain.md. To keep the address, leave out --domain.",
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

export function planSetup(survey: Survey, { withService, isServed, templates, serviceBuild }: Choices): Plan {
  const { repository, url, publicDirectory } = survey;
  if (!url || !publicDirectory) throw new UserError("give the site's domain with --domain.");
  const port = withService ? survey.port : undefined;
  const site = { repository, url, publicDirectory: publicDirectory.path, port };
  ensureUsable(site);
  const parts = [
    withService ? planService(survey, site.publicDirectory, serviceBuild) : planWithoutService(survey),
    planWebServer(survey, site, templates, isServed),
  ];
  const withReason = (step: Step): Step =>
    step.needsRoot && survey.root === "none" ? { reasonLeft: "it needs root", ...step } : step;
  const steps = parts.flatMap((part) => part.steps).map(withReason);
  return {
    site,
    first: directorySteps(survey, publicDirectory).map(withReason),
    steps: steps.filter((step) => !step.reasonLeft),
    left: steps.filter((step) => step.reasonLeft),
    files: Object.fromEntries(parts.flatMap((part) => Object.entries(part.files))),
    notes: parts.flatMap((part) => part.notes),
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
