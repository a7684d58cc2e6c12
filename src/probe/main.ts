// The part of `doctor` and `setup` that runs on the server. They send it over ssh, so it does not depend on what is
// installed there. `setup` also leaves a copy among the hooks, which is a whole `doctor` for a server with no package.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { checkInside, withoutRepository } from "../doctor/inside";
import { checkOutside } from "../doctor/outside";
import { report } from "../doctor/report";
import { messageOf, UserError } from "../model/problem";
import { locateRepository, type Location } from "../settings/locate";
import { ensureTrusted } from "../settings/ownership";
import { SETTINGS, variableOf } from "../settings/settings";
import { survey, type SurveyRequest } from "../setup/survey";
import { print, printData, printFailure } from "../terminal/print";

const USAGE = `Usage: node status-git-doctor.cjs [--git-directory REPOSITORY] [--quiet] [--json]

Makes the checks of status-git doctor, and exits 1 if it finds a fault.`;

const [TEXT, SWITCH] = [{ type: "string" }, { type: "boolean" }] as const;
const OPTIONS = { "git-directory": TEXT, quiet: SWITCH, json: SWITCH, help: SWITCH };
/** For the commands, which read the last line as JSON. */
const QUERIES = { inside: SWITCH, survey: TEXT, node: TEXT };

async function open(directory: string): Promise<Location> {
  const location = await locateRepository(directory);
  await ensureTrusted([location.root, location.gitDirectory]);
  return location;
}

async function main(): Promise<void> {
  // A push sees only the stored settings, so those are the ones to check.
  for (const name of Object.keys(SETTINGS)) delete process.env[variableOf(name)];
  let flags;
  try {
    flags = parseArgs({ options: { ...OPTIONS, ...QUERIES } }).values;
  } catch (error) {
    throw new UserError(`${messageOf(error)}. Add --help to see the flags.`);
  }
  if (flags.help) return print(USAGE);
  const directory = flags["git-directory"] ?? `${__dirname}/..`;
  if (flags.survey) {
    const request = JSON.parse(flags.survey) as SurveyRequest;
    return printData(JSON.stringify(await survey(directory, flags.node ?? process.execPath, request)));
  }
  const inside = existsSync(directory)
    ? await checkInside(await open(directory))
    : withoutRepository(resolve(directory));
  if (flags.inside) return printData(JSON.stringify(inside));
  report([...inside.findings, ...(inside.expected ? await checkOutside(inside.expected) : [])], flags);
}

main().catch((error: unknown) => {
  printFailure(error);
  process.exitCode = 1;
});
