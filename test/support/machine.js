// A server for `setup`, whose /etc, /srv and /run are in a scratch directory. Its sshd and Caddy are real.
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { userInfo } from "node:os";
import { basename, join } from "node:path";
import { expect } from "vitest";
import { afterFile } from "./after-file.js";
import { findProgram } from "./programs.js";
import { CLI, ROOT, run, scratch, start, writeFiles } from "./sandbox.js";
import { freePort, startSshd } from "./servers.js";

const STAND_INS = join(ROOT, "test/support/stand-ins");
const TOOLS =
  "sh git git-receive-pack git-upload-pack cat chmod cp cut grep install ls mkdir mktemp mv rm sed tail tee tr awk env ssh ssh-keygen script";

/** Like Debian's, but on loopback, and with no final line break. */
function stockCaddyfile(root, port) {
  return `{\n\tadmin unix/${root}/run/admin\n\tdefault_bind 127.0.0.1\n}\n\n# The owner's own.\n:${port} {\n\trespond "Welcome"\n}`;
}

/** Returns the output of a command, which must succeed. */
export async function succeeding(running) {
  const { status, output } = await running;
  expect(status, output).toBe(0);
  return output;
}

/** `without` names what the server lacks: caddy, systemd or sudo. With `overSsh`, setup logs in through a real sshd. */
export async function startMachine({ without = [], overSsh = false, caddyUser = "" } = {}) {
  const [root, laptop] = [scratch(), scratch()];
  const [port, welcomePort, servicePort] = [await freePort(), await freePort(), await freePort()];
  const [bin, home, caddy] = [join(root, "bin"), join(root, "home"), findProgram("caddy")];
  const caddyfile = join(root, "etc/caddy/Caddyfile");
  const realId = run("sh", ["-c", "command -v id"]).stdout.trim();
  const scripts = {
    // Setup would need no sudo where the tests run as root.
    id: `[ "$*" = -u ] && echo 1000 || exec ${realId} "$@"`,
    sudo: readFileSync(join(STAND_INS, "sudo.sh"), "utf8"),
    systemctl: `exec node '${STAND_INS}/systemctl.cjs' "$@"`,
  };
  writeFiles(root, {
    "etc/caddy/Caddyfile": stockCaddyfile(root, welcomePort),
    "etc/systemd/system/caddy.service": `[Service]\nType=notify\nUser=${caddyUser}\nExecStart=${caddy} run --config ${caddyfile}\nExecReload=${caddy} reload --config ${caddyfile} --force\n`,
    "run/sudo.log": "",
  });
  for (const directory of [bin, home]) mkdirSync(directory);
  if (!without.includes("systemd")) mkdirSync(join(root, "run/systemd/system"), { recursive: true });
  for (const [name, body] of Object.entries(scripts).filter(([name]) => !without.includes(name))) {
    writeFiles(bin, { [name]: `#!/bin/sh\n${body}\n` });
    chmodSync(join(bin, name), 0o755);
  }
  // Only these are on the PATH, so that the real sudo and systemctl are out of reach.
  const found = run("sh", ["-c", `for it in ${TOOLS}; do command -v $it; done`]).stdout.split("\n");
  for (const path of [...found.filter((it) => it.startsWith("/")), "/bin/true"])
    symlinkSync(path, join(bin, basename(path)));
  symlinkSync(process.execPath, join(bin, "node"));
  if (!without.includes("caddy")) symlinkSync(caddy, join(bin, "caddy"));

  const env = { PATH: bin, HOME: home, STATUS_GIT_SYSTEM_ROOT: root, XDG_CONFIG_HOME: "" };
  const systemctl = (...args) => run(join(bin, "systemctl"), args, { env });
  const pidOf = (unit) => readFileSync(join(root, `run/${unit}.service.pid`), "utf8");
  afterFile(() => {
    for (const name of readdirSync(join(root, "run")).filter((it) => it.endsWith(".pid")))
      systemctl(...(name.startsWith("user-") ? ["--user"] : []), "stop", name.replace(/^user-|\.pid$/g, ""));
  });
  if (!without.includes("caddy")) systemctl("start", "caddy");
  const sshd = overSsh ? await startSshd({ env }) : undefined;
  const bare = join(home, "status.git");
  const clientEnv = sshd ? { GIT_SSH_COMMAND: `${sshd.ssh} -p ${sshd.port}` } : env;
  const url = `http://127.0.0.1:${port}`;
  const command = (cwd, args, more) =>
    start(process.execPath, [CLI, ...args], { cwd, env: { ...clientEnv, ...more } });
  const server = sshd ? `${userInfo().username}@127.0.0.1` : bare;
  const clone = join(laptop, "statuses");
  return {
    ...{ root, home, bare, laptop, clone, url, port, servicePort, caddyfile, sshd, server, env, clientEnv },
    ...{ systemctl, pidOf, command },
    welcome: `http://127.0.0.1:${welcomePort}`,
    unit: `status-git-${servicePort}`,
    unitFile: join(root, `etc/systemd/system/status-git-${servicePort}.service`),
    publicDirectory: join(root, `srv/status-git/127.0.0.1-${port}`),
    /** The flags for a whole site with no questions. */
    flags: ["--domain", url, "--service-port", String(servicePort), "--handle", "ada", "--yes"],
    setup: (...args) => command(laptop, ["setup", server, ...args]),
    inClone: (...args) => command(clone, args),
    sudoLog: () => readFileSync(join(root, "run/sudo.log"), "utf8").split("\n").filter(Boolean),
    siteFile: () =>
      join(
        root,
        "etc/caddy",
        readdirSync(join(root, "etc/caddy")).find((it) => it.endsWith(".caddyfile")),
      ),
  };
}
