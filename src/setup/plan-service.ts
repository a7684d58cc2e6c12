import { join } from "node:path";
import { PROGRAMS } from "../doctor/installation";
import { unitName } from "../settings/system-paths";
import { UserError } from "../model/problem";
import { authorshipOf } from "./marked-file";
import { asRoot, command, howToGoBack, preparedPath, type Part, type Step } from "./step";
import type { Survey } from "./survey";
import { unitFile } from "./unit";

/** By then `install` may have removed the unit's file, and `disable --now` would fail before it stops anything. */
const RETIRE = ["stop", "disable"];

/** `install`, run as root, has the owner link its own unit into systemd's directory. */
function isFromInstall(text: string | undefined, name: string, { site }: Survey): boolean {
  const port = site?.settings.servicePort;
  return (
    port !== undefined && name === unitName(port) && !!text?.startsWith("# Written by status-git install.")
  );
}

/** Stops whatever ran the service so far, unless that is the unit `kept`. Two services refuse to run side by side. */
function retireEarlier(survey: Survey, kept: string | undefined): Step[] {
  const { site, systemd, repository } = survey;
  const port = site?.settings.servicePort;
  const own = Object.entries(systemd?.units ?? {}).filter(
    ([name, text]) =>
      ["ours", "edited"].includes(authorshipOf(text, repository)) || isFromInstall(text, name, survey),
  );
  const steps: Step[] = own
    .filter(([name, text]) => name !== kept || isFromInstall(text, name, survey))
    .map(([name, text]) => ({
      purpose: `stop the earlier unit ${name}`,
      needsRoot: true,
      commands: [
        ...RETIRE.map((verb) => asRoot(survey, "systemctl", verb, name)),
        ...(authorshipOf(text, repository) === "ours"
          ? [asRoot(survey, "rm", join(systemd?.directory ?? "", name))]
          : []),
      ],
    }));
  // These go together with the start of the new unit, so that the site is never left with no service at all.
  const needsRoot = kept !== undefined;
  if (port && site.hasUserUnit) {
    const commands = RETIRE.map((verb) => command("systemctl", "--user", verb, unitName(port)));
    steps.push({ purpose: "stop the earlier unit of your user", needsRoot, commands });
  } else if (site?.pid && own.length === 0 && !(port && systemd?.units[unitName(port)])) {
    steps.push({
      purpose: "stop the service that is running now",
      needsRoot,
      commands: [command("kill", String(site.pid))],
      reasonLeft: "setup does not know what started it",
    });
  }
  return steps;
}

function ensurePortUsable({ site, port, isPortFree, systemd, repository }: Survey): void {
  if (port === site?.settings.servicePort) return;
  const isTaken = authorshipOf(systemd?.units[unitName(port)], repository) === "foreign";
  if (isTaken || !isPortFree)
    throw new UserError(`port ${port} is in use on the server. Choose another with --service-port.`);
}

export function planWithoutService(survey: Survey): Part {
  return { steps: retireEarlier(survey, undefined), files: {}, notes: [] };
}

/** `build` is that of the service which is about to be installed. */
export function planService(survey: Survey, publicDirectory: string, build: string): Part {
  ensurePortUsable(survey);
  const { site, systemd, repository, port, node, root } = survey;
  const [name, program, settings] = [unitName(port), join(survey.hooks, PROGRAMS.service), site?.settings];
  const isSamePort = settings?.servicePort === port;
  const isCurrent =
    isSamePort &&
    site?.runningBuild === build &&
    settings.publicUrl === survey.url &&
    settings.publicDirectory === publicDirectory;
  const only = (...steps: Step[]): Part => ({ steps, files: {}, notes: [] });

  if (!systemd) {
    const start: Step = {
      purpose: "start the service, and have your init system do that at every boot",
      commands: [command(node, program, "--git-directory", repository)],
      reasonLeft: "the server has no systemd",
    };
    return isCurrent ? only() : only(...retireEarlier(survey, undefined), start);
  }
  if (root === "none" && site?.hasUserUnit && isSamePort) {
    const commands = [["daemon-reload"], ["restart", name]].map((it) =>
      command("systemctl", "--user", ...it),
    );
    return only({ purpose: "restart the service", starts: "service", commands });
  }

  const runsCommands = Boolean(settings?.notifyCommand ?? settings?.afterPublish);
  const cache =
    settings && !settings.buildDirectory.startsWith(`${repository}/`) ? [settings.buildDirectory] : [];
  const isShared = settings?.sharing.group !== undefined;
  const text = unitFile({
    ...survey,
    program,
    writable: [publicDirectory, ...cache],
    runsCommands,
    isShared,
  });
  const [prepared, installed] = [preparedPath(survey, name), join(systemd.directory, name)];
  const present = systemd.units[name];
  const mayWrite =
    ["missing", "ours"].includes(authorshipOf(present, repository)) || isFromInstall(present, name, survey);
  const writes = mayWrite && present !== text;
  const start: Step = {
    purpose: writes ? "install the service's unit, and start it" : "restart the service",
    starts: "service",
    needsRoot: true,
    commands: [
      ...(writes ? [asRoot(survey, "install", "-m", "644", prepared, installed)] : []),
      asRoot(survey, "systemctl", "daemon-reload"),
      asRoot(survey, "systemctl", "enable", name),
      asRoot(survey, "systemctl", "restart", name),
    ],
  };
  const kept = `${installed} is not as setup wrote it, so it stays. The unit that setup would write is ${prepared}. ${howToGoBack(survey, installed)}`;
  const notes = [
    writes &&
      runsCommands &&
      "The unit has a lighter sandbox, because your status.notifyCommand or status.afterPublish may need that.",
    writes &&
      survey.isRoot &&
      "The service will run as root, since you log in as root. An ordinary user is safer.",
  ];
  // Without root, a needless restart would be a step that the owner can never finish.
  const isDone = root === "none" && isCurrent && !writes;
  return {
    steps: isDone ? [] : [...retireEarlier(survey, name), start],
    files: { [prepared]: text },
    notes: notes.filter((note) => note !== false),
    kept: mayWrite ? [] : [kept],
  };
}
