import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { shellWord } from "../model/shell";
import type { Server } from "./ask-service";

/**
 * Has every ssh that `use` starts, git's included, go through one connection, so that a password is asked for once.
 * Windows' OpenSSH cannot share one.
 */
export async function withSharedConnection(
  server: Server,
  use: (shared: Server) => Promise<void>,
): Promise<void> {
  const { sshArguments } = server.target;
  if (!sshArguments) return use(server);
  // A socket's path may have only about 100 bytes, which the temporary directory of macOS nearly uses up.
  const directory = process.platform === "win32" ? undefined : mkdtempSync("/tmp/status-git-ssh-");
  const options = ["ControlMaster=auto", `ControlPath=${directory}/socket`, "ControlPersist=600"];
  const ssh = [server.ssh, ...(directory ? options.map((it) => `-o ${shellWord(it)}`) : [])].join(" ");
  const close = (): void => {
    if (!directory) return;
    spawnSync(`${ssh} -O exit ${sshArguments.join(" ")}`, { shell: true, stdio: "ignore" });
    rmSync(directory, { recursive: true, force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    close();
    process.kill(process.pid, signal);
  };
  process.env.GIT_SSH_COMMAND = ssh;
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    await use({ ...server, ssh });
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    close();
  }
}
