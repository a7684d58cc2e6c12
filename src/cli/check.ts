import { Option, type Command } from "commander";
import { Workspace } from "../author/git/workspace";
import { counted, formatNumber } from "../model/count";
import { describeProblem, warning } from "../model/problem";
import { LAYOUTS, publishedRoute, type Layout } from "../model/routes";
import { findIncompatibilities } from "../preview/x-status-git-compatibility";
import { listSources } from "../preview/source-list";
import { WorkingSite } from "../preview/working-site";
import { print, printError } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { withExamples } from "./help";
import { xsltOption } from "./options";

interface Options {
  list?: boolean;
  goingBack?: boolean;
  layout: Layout;
  xslt?: string;
}

const MAX_REPORTED_UNASKED = 3;

/**
 * Reports what prevents a return to x_status_git. Unless asked, it lists only a few, and only for a site that seems to
 * come from there.
 */
async function checkCompatibility(site: WorkingSite, tree: string, isAsked: boolean): Promise<void> {
  const hasMoved = site.permalinks === "short" || (await site.repository.resolve(`${tree}:status.html`));
  if (!isAsked && !hasMoved) return;
  const incompatibilities = await findIncompatibilities(site.repository, tree);
  const shown = isAsked ? incompatibilities : incompatibilities.slice(0, MAX_REPORTED_UNASKED);
  for (const { path, message } of shown)
    printError(`before going back to x_status_git, mend ${path}: ${message}`);
  if (shown.length < incompatibilities.length)
    printError(
      `and ${formatNumber(incompatibilities.length - shown.length)} more: see status-git check --going-back`,
    );
  if (isAsked && incompatibilities.length > 0) process.exitCode = 1;
  else if (isAsked) printError("nothing here is known to stop x_status_git's hook.");
}

async function check({ list, goingBack = false, layout, xslt }: Options): Promise<void> {
  const site = await WorkingSite.open(await Workspace.open());
  const tree = await site.snapshot();
  const { problems, total, sources } = await site.build(
    tree,
    { publicUrl: "http://localhost", layout, xslt, withDrafts: false },
    startProgress(),
  );
  const drafts = await site.drafts(tree);
  // A push ignores drafts, so their problems are never reported as skips.
  const reported = new Set(problems.map(({ path }) => path));
  problems.push(
    ...drafts.problems
      .filter(({ path }) => !reported.has(path))
      .map(({ path, message }) => warning(path, message)),
  );
  if (list) {
    for (const [path, { role, routes, type = "", dependencies = [] }] of await listSources(
      site.repository,
      tree,
      problems,
      sources,
    )) {
      print(
        [
          path.replace(/[\t\n]/g, " "),
          role,
          routes.map((route) => publishedRoute(site.permalinks, route)).join(" "),
          type,
          dependencies.join(" "),
        ]
          .join("\t")
          .trimEnd(),
      );
    }
  }
  for (const problem of problems) printError(describeProblem(problem));
  await checkCompatibility(site, tree, goingBack);
  const skips = problems.filter(({ severity }) => severity === "skipped").length;
  const warnings = counted(problems.length - skips, "warning", "warnings");
  const kept =
    drafts.statuses.length > 0 ? `, and ${counted(drafts.statuses.length, "draft", "drafts")}` : "";
  (list ? printError : print)(
    `${counted(total)} to publish, ${counted(skips, "skip", "skips")}, ${warnings}${kept}`,
  );
  if (skips > 0) process.exitCode = 1;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .summary("report what a push would skip or warn about")
    .description(
      "Report what the hook would skip or warn about in the working tree, committed or not. Exits 1 on a skip.",
    )
    .option(
      "--list",
      "also list each file, its role and the routes that it feeds, and a source's type and dependencies, parted by tabs",
    )
    .option("--going-back", "also name all that would stop x_status_git's hook, and exit 1 if anything would")
    .addOption(
      new Option("--layout <name>", "the layout that the server uses").choices(LAYOUTS).default("routed"),
    )
    .addOption(xsltOption())
    .action(check);
  withExamples(command, "check", "check --list");
}
