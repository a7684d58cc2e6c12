import { Option, type Command } from "commander";
import { Workspace } from "../author/workspace";
import { counted } from "../model/count";
import { describeProblem } from "../model/problem";
import { LAYOUTS, publishedRoute, type Layout } from "../model/routes";
import { listSources } from "../preview/source-list";
import { WorkingSite } from "../preview/working-site";
import { print, printError } from "../terminal/print";
import { withExamples } from "./help";

async function check({ list, layout }: { list?: boolean; layout: Layout }): Promise<void> {
  const site = await WorkingSite.open(await Workspace.open());
  const tree = await site.snapshot();
  const { problems, total } = await site.build(tree, "http://localhost", layout);
  if (list) {
    for (const [path, { role, routes }] of await listSources(site.repository, tree, problems)) {
      print(
        [
          path.replace(/[\t\n]/g, " "),
          role,
          routes.map((route) => publishedRoute(site.permalinks, route)).join(" "),
        ]
          .join("\t")
          .trimEnd(),
      );
    }
  }
  for (const problem of problems) printError(describeProblem(problem));
  const skips = problems.filter(({ severity }) => severity === "skipped").length;
  const warnings = counted(problems.length - skips, "warning", "warnings");
  (list ? printError : print)(
    `${counted(total)} to publish, ${counted(skips, "skip", "skips")}, ${warnings}`,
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
    .option("--list", "also list each file, its role and the routes that it feeds, parted by tabs")
    .addOption(
      new Option("--layout <name>", "the layout that the server uses").choices(LAYOUTS).default("routed"),
    )
    .action(check);
  withExamples(command, "check", "check --list");
}
