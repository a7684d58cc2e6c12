// The part of `backup` and `restore` that runs on the server. Its arguments are the repository and a request in JSON.
import { codeOf, UserError } from "../model/problem";
import { locateRepository } from "../settings/locate";
import { ensureTrusted } from "../settings/ownership";
import { readSettings } from "../settings/settings";
import { printData, printFailure } from "../terminal/print";
import { createBackup } from "./create";
import { READY, type BackupRequest, type RestoreRequest, type ServerPlaces } from "./protocol";
import { restoreBackup } from "./restore";

async function backUp(directory: string): Promise<void> {
  const location = await locateRepository(directory);
  const { root, gitDirectory } = location;
  await ensureTrusted([root, gitDirectory]);
  if (root !== gitDirectory)
    throw new UserError(`${root} has a working tree. Name the bare repository that you push to.`);
  const settings = readSettings({}, location);
  const places: ServerPlaces = { gitDirectory, publicDirectory: settings.publicDirectory };
  printData(READY + JSON.stringify(places));
  await createBackup(location, settings, process.stdout);
}

async function main(): Promise<void> {
  const [directory = "", json = ""] = process.argv.slice(-2);
  const request = JSON.parse(json) as BackupRequest | RestoreRequest;
  if (request.action === "backup") return backUp(directory);
  return restoreBackup(directory, request, () => (printData(READY), process.stdin));
}

// An orderly exit removes the copies of secrets that were being worked on.
for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

main().catch((error: unknown) => {
  // The command has hung up, and says why itself.
  if (!["EPIPE", "ECONNRESET"].includes(codeOf(error) ?? "")) printFailure(error);
  process.exit(1);
});
