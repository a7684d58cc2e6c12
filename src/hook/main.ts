import { fstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { REMINDER_FILE, RESPONSES_REF } from "../model/account";
import { print, printError, printFailure } from "../terminal/print";
import { readCommandLine } from "../settings/flags";
import { locateRepository } from "../settings/locate";
import { ensureTrusted } from "../settings/ownership";
import { publish, type Stage } from "./publish";
import { flagOf, liveBranchOf, readSettings, SETTINGS } from "../settings/settings";

const OUTCOMES: Record<Stage, string> = {
  unchanged: "The site is unchanged.",
  changing: "The site is partly updated and can still be served. The next run repairs it.",
  published: "The site was published.",
};

const isTimer = process.argv.includes("--release-due");
// A terminal or /dev/null on standard input means that a person set GIT_DIR.
const isHook = !isTimer && Boolean(process.env.GIT_DIR) && !fstatSync(0).isCharacterDevice();

function usage(): string {
  const row = (flag: string, meaning: string): string => `  --${flag.padEnd(24)}${meaning}`;
  return [
    "Usage: node hook.js [flags]",
    "",
    "Publishes the live branch. As a post-receive hook it updates what changed; by hand it rebuilds everything.",
    "Each setting can also come from the environment (PUBLIC_URL) or the git config (status.publicUrl).",
    "",
    row("git-directory DIR", "the repository (default: the one around the working directory)"),
    ...Object.entries(SETTINGS).map(([name, [value, meaning]]) => row(`${flagOf(name)} ${value}`, meaning)),
    row("release-due", "commit the scheduled drafts that are due, and publish them; for cron"),
    row("help, --version", ""),
    "",
    "Example:",
    "  node hook.js --git-directory site.git --public-directory public --public-url https://status.example",
  ].join("\n");
}

/** Git writes the updates to a pipe, and closes it. Streams are slow to load, so they are a last resort. */
async function readUpdates(): Promise<string> {
  try {
    return readFileSync(0, "utf8");
  } catch {
    return (await import("node:stream/consumers")).text(process.stdin);
  }
}

/** The service keeps this file while something waits for the owner. */
function printReminder(gitDirectory: string): void {
  try {
    printError(readFileSync(join(gitDirectory, REMINDER_FILE), "utf8").trim());
  } catch {
    // Nothing waits.
  }
}

async function main(onStage: (stage: Stage) => void): Promise<void> {
  const flags = process.argv.length > 2 ? readCommandLine({ "release-due": { type: "boolean" } }).flags : {};
  if (flags.help) return print(usage());
  if (flags.version) return print(version);
  const named =
    String(flags["git-directory"] ?? "") || process.env.GIT_DIRECTORY || process.env.GIT_DIR || undefined;
  const [location, updates] = await Promise.all([
    locateRepository(named, isHook),
    isHook ? readUpdates() : "",
  ]);
  // Anyone whom git allowed to push may publish, as in a shared repository. Root is always checked, because its files
  // would block other users.
  if (!isHook || process.geteuid?.() === 0) await ensureTrusted([location.root, location.gitDirectory]);
  const branch = liveBranchOf(flags, location);
  const isLive = (line: string): boolean =>
    [`refs/heads/${branch}`, RESPONSES_REF].includes(line.trim().split(" ")[2] ?? "");
  if (isHook && !updates.split("\n").some(isLive)) return;
  const settings = readSettings(flags, location);
  if (isTimer) await (await import("./release")).release(location, settings, branch);
  await publish(location, settings, { branch, cause: isHook ? "push" : isTimer ? "timer" : "hand", onStage });
  // A service that has been turned off leaves its last reminder behind.
  if (isHook && settings.servicePort) printReminder(location.gitDirectory);
}

// A dropped connection must not cut a publish short.
process.on("SIGHUP", () => undefined);

let stage: Stage = "unchanged";
main((reached) => (stage = reached)).then(
  // Everything is written by now, and an orderly shutdown would only keep the pusher waiting.
  () => process.exit(0),
  (error: unknown) => {
    printFailure(error);
    printError(`${isHook ? "Your push was kept. " : ""}${OUTCOMES[stage]}`);
    process.exit(1);
  },
);
