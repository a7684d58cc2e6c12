import { spawn } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unboundEnvironment } from "../git/repository";
import { AFTER_PUBLISH_OWED } from "../model/health";
import { UserError } from "../model/problem";
import { printError } from "../terminal/print";
import type { Settings } from "../settings/settings";

async function runCommand(
  command: string,
  { publicDirectory, publicUrl }: Settings,
): Promise<number | string | null> {
  const { createInterface } = await import("node:readline");
  const env = { ...unboundEnvironment(), PUBLIC_DIRECTORY: publicDirectory, PUBLIC_URL: publicUrl };
  const child = spawn(command, { shell: true, cwd: publicDirectory, env, stdio: ["ignore", "pipe", "pipe"] });
  // Its output goes through us, so that a dropped connection cannot kill it.
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on("line", printError);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) => resolve(status ?? signal));
  });
}

/** Runs the AFTER_PUBLISH command. It stays pending, through failures and crashes, until it has succeeded. */
export class AfterPublish {
  private readonly marker: string;
  private readonly wasPending: boolean;

  constructor(
    private readonly settings: Settings,
    stateDirectory: string,
  ) {
    this.marker = join(stateDirectory, AFTER_PUBLISH_OWED);
    this.wasPending = existsSync(this.marker);
  }

  markPending(): void {
    if (this.settings.afterPublish && !this.wasPending) writeFileSync(this.marker, "");
  }

  async runIfPending(hasChanged: boolean): Promise<void> {
    const command = this.settings.afterPublish;
    if (!command) return;
    const status = hasChanged || this.wasPending ? await runCommand(command, this.settings) : 0;
    if (status !== 0)
      throw new UserError(`AFTER_PUBLISH failed (${status}). Mend the command; the next run tries it again.`);
    rmSync(this.marker, { force: true });
  }
}
