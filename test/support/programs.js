import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

const PROGRAMS = {
  caddy: { names: ["caddy"], debian: "caddy", suites: "routes and search on Caddy" },
  nginx: { names: ["nginx"], debian: "nginx", suites: "routes and search on nginx" },
  sshd: { names: ["sshd"], debian: "openssh-server", suites: "installing over ssh" },
  "systemd-analyze": {
    names: ["systemd-analyze"],
    debian: "systemd",
    suites: "verifying the service's unit",
  },
  exiftool: { names: ["exiftool"], debian: "libimage-exiftool-perl", suites: "location data in photos" },
  lfs: { names: ["git-lfs"], debian: "git-lfs", suites: "pictures in Git LFS" },
  zsh: { names: ["zsh"], debian: "zsh", suites: "completion in zsh" },
  fish: { names: ["fish"], debian: "fish", suites: "completion in fish" },
  snac: { names: ["snac"], debian: "snac2 (in bookworm, from backports)", suites: "federating with snac2" },
  xsltproc: { names: ["xsltproc"], debian: "xsltproc", suites: "parsers and transforms" },
  prlimit: { names: ["prlimit"], debian: "util-linux", suites: "the service on a full disk" },
  aws: { names: ["aws"], debian: "awscli", suites: "the recipe for object stores" },
  toot: { names: ["toot"], debian: "toot", suites: "using the site from toot" },
  "Mastodon.py": {
    names: ["python3"],
    worksWith: ["-c", "import importlib.util as it; exit(not it.find_spec('mastodon'))"],
    debian: "python3-mastodon",
    suites: "using the site from Mastodon.py",
  },
  chromium: {
    names: ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"],
    debian: "chromium-headless-shell or chromium",
    suites: "pages, shells, lookup and search in a browser",
  },
};

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The path of a server, browser or tool, or undefined where it is not installed. */
export function findProgram(program) {
  const directories = [...process.env.PATH.split(delimiter), "/usr/sbin", "/usr/local/sbin"];
  const { names, worksWith } = PROGRAMS[program];
  return names
    .flatMap((name) => directories.map((it) => join(it, name)))
    .find((path) => isExecutable(path) && (!worksWith || spawnSync(path, worksWith).status === 0));
}

/** Vitest's global setup: in CI a missing program is a failure, and elsewhere a note after the results. */
export default function reportMissingPrograms() {
  const notes = Object.entries(PROGRAMS)
    .filter(([program]) => !findProgram(program))
    .map(
      ([program, { debian, suites }]) =>
        `${program} is missing. Left out: ${suites}. Install the package ${debian}.`,
    );
  if (notes.length > 0 && process.env.CI) throw new Error(notes.join("\n"));
  return () => notes.forEach((note) => console.warn(note));
}
