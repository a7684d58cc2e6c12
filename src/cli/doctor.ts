import { existsSync } from "node:fs";
import type { Command } from "commander";
import { Workspace } from "../author/git/workspace";
import { remoteOf } from "../author/sync/push";
import type { InsideReport } from "../doctor/inside";
import { checkOutside, checkSite } from "../doctor/outside";
import { report, type ReportOptions } from "../doctor/report";
import { buildIdOf } from "../files/build-id";
import { counted } from "../model/count";
import { advice, fault, type Finding } from "../model/health";
import { UserError } from "../model/problem";
import { DEFAULT_BRANCH } from "../settings/settings";
import { serverOf, serverOptions, type Server, type ServerOptions } from "./ask-service";
import { withExamples } from "./help";
import { read } from "./install";
import { probe } from "./probe";

function checkPackage({ builds }: InsideReport): Finding[] {
  const differs = (["hook", "service"] as const).some(
    (name) => builds[name] && builds[name] !== buildIdOf(read(`${name}.js`)),
  );
  const fix = "Install the newer of the two packages here, and run: status-git setup";
  return differs
    ? [advice("version", "the server has another build of status-git than this machine.", fix)]
    : [];
}

/** Goes by the last push or fetch, and so needs no second login. */
async function checkClone(): Promise<Finding[]> {
  const workspace = await Workspace.open();
  const branch = (await workspace.config("status.liveBranch")) ?? DEFAULT_BRANCH;
  const range = `refs/remotes/${await remoteOf(workspace)}/${branch}..refs/heads/${branch}`;
  const count = Number((await workspace.attempt(["rev-list", "--count", range, "--"])).stdout.toString());
  const message = `it has ${counted(count, "commit", "commits")} that the server lacks.`;
  return count > 0 ? [advice("clone", message, "Run: git pull --rebase && git push")] : [];
}

export function checkServer(server: Server): Promise<InsideReport> {
  return probe(server, ["--inside"]);
}

/** Adds the checks that are made from this machine to those that the server has made. */
export async function allFindings(inside: InsideReport): Promise<Finding[]> {
  const outside = inside.expected ? await checkOutside(inside.expected) : [];
  return [...inside.findings, ...outside, ...checkPackage(inside)];
}

/** A clone knows the site's address, so it can still tell whether readers are affected. */
async function checkSiteOfClone(): Promise<Finding[]> {
  const url = await (await Workspace.open()).siteUrl();
  return url ? [await checkSite({ url, publicDirectory: "the public directory", samples: [] })] : [];
}

function asServerFault(error: unknown): InsideReport {
  if (!(error instanceof UserError)) throw error;
  const [cause, ...fix] = error.message.split(". ");
  return { findings: [fault("server", `${cause}.`, fix.join(". "))], builds: {} };
}

async function doctor(options: ServerOptions & ReportOptions): Promise<void> {
  const isInBare = ["HEAD", "objects", "refs"].every((name) => existsSync(name)) && !existsSync("../.git");
  const repository = options.repository ?? (isInBare ? "." : undefined);
  const server = await serverOf({ ...options, repository });
  const inside = await checkServer(server).catch(asServerFault);
  const checkHere = inside.expected ? checkClone : checkSiteOfClone;
  report([...(await allFindings(inside)), ...(repository ? [] : await checkHere())], options);
}

export function addDoctorCommand(program: Command): void {
  const command = program
    .command("doctor")
    .summary("check that the site works, and say how to mend it")
    .description(
      "Check the site on its server and through its public address. Each fault comes with its cause and fix, " +
        "and makes this exit 1. Run it in a clone, or in the bare repository on the server.",
    )
    .option("--quiet", "print only faults, as for cron")
    .option("--json", "print the findings as JSON")
    .action(doctor);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(command, "doctor", "doctor --repository me@status.example:status.git --quiet");
}
