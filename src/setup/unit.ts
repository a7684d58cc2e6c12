import { marked } from "./marked-file";

export interface UnitValues {
  user: string;
  /** The user's PATH, where git is found. */
  path: string;
  node: string;
  program: string;
  repository: string;
  /** The public directory, and the cache if that is elsewhere. */
  writable: readonly string[];
  port: number;
  /** Whether the owner has set commands for the service to run, which may write anywhere or be setgid, as `mail` is. */
  runsCommands: boolean;
  /** A shared repository has setgid directories. */
  isShared: boolean;
}

/** One word of a setting. A percent sign would start a specifier. */
function word(value: string): string {
  return `"${value.replace(/[\\"]/g, "\\$&").replaceAll("%", "%%")}"`;
}

/** In a command's arguments, a dollar sign would start a variable too. */
function argument(value: string): string {
  return word(value).replaceAll("$", () => "$$");
}

/** None of these implies NoNewPrivileges, and they leave the home directory and the mail queue writable. */
const LIGHT_SANDBOX = ["ProtectSystem=full", "ProtectControlGroups=yes"];

/** MemoryDenyWriteExecute is left out, as Node compiles code, and ProtectProc, as locks name other users' processes. */
const SANDBOX = [
  "ProtectSystem=strict",
  "ProtectHome=read-only",
  "NoNewPrivileges=yes",
  "CapabilityBoundingSet=",
  "PrivateDevices=yes",
  "ProtectClock=yes",
  "ProtectControlGroups=yes",
  "ProtectHostname=yes",
  "ProtectKernelLogs=yes",
  "ProtectKernelModules=yes",
  "ProtectKernelTunables=yes",
  "LockPersonality=yes",
  "RestrictNamespaces=yes",
  "RestrictRealtime=yes",
  // The C library's name lookup asks the kernel for this machine's addresses through netlink.
  "RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK",
  "SystemCallArchitectures=native",
  "SystemCallFilter=@system-service",
  // Node tries newer calls, such as io_uring's, and does without them if they fail.
  "SystemCallErrorNumber=EPERM",
];

function sandbox({ repository, writable, node, isShared }: UnitValues): string[] {
  const hasTemporaryPath = [repository, node, ...writable].some((it) => /^(?:\/var)?\/tmp\//.test(it));
  // With the hyphen, a directory that is missing does not keep the service from starting.
  const paths = [repository, ...writable.map((it) => `-${it}`), ...(hasTemporaryPath ? ["/tmp"] : [])];
  return [
    `ReadWritePaths=${paths.map(word).join(" ")}`,
    ...(hasTemporaryPath ? [] : ["PrivateTmp=yes"]),
    ...(isShared ? [] : ["RestrictSUIDSGID=yes"]),
    ...SANDBOX,
  ];
}

/** The systemd unit that runs the service as the repository's owner. */
export function unitFile(values: UnitValues): string {
  const { user, path, node, program, repository, port, runsCommands } = values;
  const lines = [
    "[Unit]",
    `Description=status-git on port ${port}`,
    "Wants=network-online.target",
    "After=network-online.target",
    "",
    "[Service]",
    `User=${user}`,
    `ExecStart=${word(node)} ${argument(program)} --git-directory ${argument(repository)}`,
    `Environment=${word(`PATH=${path}`)}`,
    "Restart=always",
    "RestartSec=5",
    "# The service lets a running hook finish before it stops.",
    "KillMode=mixed",
    // A snap needs privileges to start.
    ...(runsCommands || node.startsWith("/snap/") ? LIGHT_SANDBOX : sandbox(values)),
    "",
    "[Install]",
    "WantedBy=multi-user.target",
  ];
  return marked(repository, `${lines.join("\n")}\n`);
}
