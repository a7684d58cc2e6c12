// Carries out the plan of `setup` on the server.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { InsideReport } from "../doctor/inside";
import { PROGRAMS } from "../doctor/installation";
import { get, isTlsFailure } from "../doctor/request";
import { resultOf, unboundEnvironment } from "../git/repository";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import type { Plan } from "../setup/plan";
import type { Templates } from "../setup/plan-web-server";
import { setupScript, STEP_FAILED, SUDO_REFUSED, withInput } from "../setup/script";
import type { Survey } from "../setup/survey";
import { print } from "../terminal/print";
import { lastLineOf, type Server } from "./ask-service";
import { checkServer } from "./doctor";
import { hasTerminal } from "./init";
import { installScript, read } from "./install";
import { runOnServer } from "./server-shell";

export type Outcome = "done" | "partly done" | "sudo refused";

/** In seconds. */
const [SERVICE_START, CERTIFICATE] = [20, 60];

export function readTemplates(): Templates {
  return { caddy: read("../Caddyfile"), nginx: read("../deploy/nginx.conf") };
}

/** Sudo needs the terminal for its question, so the script cannot come on standard input, and is sent ahead. */
async function runWithTerminal({ target, ssh }: Server, script: string): Promise<number> {
  const store = `set -e\nfile=$(mktemp "\${TMPDIR:-/tmp}/status-git-setup.XXXXXXXX")\n${withInput('cat >"$file"', script)}\necho "$file"\n`;
  const { succeeded, stdout } = await runOnServer(target, ssh, store, "returned");
  if (!succeeded) throw new UserError("the steps could not be sent to the server. Nothing was changed.");
  const line = `sh ${shellWord(lastLineOf(stdout))}`;
  const { sshArguments } = target;
  const flags = hasTerminal() ? "-t -o LogLevel=ERROR" : "";
  const child = spawn(sshArguments ? `${ssh} ${flags} ${sshArguments.join(" ")} ${shellWord(line)}` : line, {
    shell: true,
    env: unboundEnvironment(),
    stdio: [hasTerminal() ? "inherit" : "ignore", "inherit", "inherit"],
  });
  return (await resultOf(child)).status;
}

export async function carryOut(server: Server, survey: Survey, plan: Plan): Promise<Outcome> {
  const { repository, url, publicDirectory, port } = plan.site;
  const settings = { publicUrl: url, publicDirectory, servicePort: String(port ?? "off"), node: survey.node };
  const installer = installScript({ ...server.target, path: repository }, settings, "main");
  const files = { ...plan.files, [join(survey.hooks, PROGRAMS.doctor)]: read("probe.js") };
  return takeSteps(server, survey, { ...plan, files }, installer);
}

/** Without an `installer`, the hook and the settings stay as they are. */
export async function takeSteps(
  server: Server,
  survey: Survey,
  plan: Plan,
  installer = ":",
): Promise<Outcome> {
  const status = await runWithTerminal(server, setupScript(survey, plan, installer));
  if (status === SUDO_REFUSED) return "sudo refused";
  if (status === STEP_FAILED) return "partly done";
  if (status !== 0) throw new UserError("the setup is not finished. Mend the above, and run this again.");
  return "done";
}

/** Checks the server once a service that was just started has had time to come up. */
export async function checkWhenStarted(server: Server): Promise<InsideReport> {
  for (const end = performance.now() + SERVICE_START * 1000; ; await sleep(500)) {
    const inside = await checkServer(server);
    const isDown = inside.findings.some(({ subject, level }) => subject === "service" && level === "fault");
    if (!isDown || performance.now() > end) return inside;
  }
}

/** Caddy asks for a new site's certificate only after the reload. */
export async function awaitCertificate(url: string): Promise<void> {
  for (let tries = 0; url.startsWith("https:") && tries < CERTIFICATE / 2; tries++) {
    const answer = await get(`${url}/`);
    if (!("cause" in answer) || !isTlsFailure(answer)) return;
    if (tries === 0) print("waiting for the site's certificate…");
    await sleep(2000);
  }
}
