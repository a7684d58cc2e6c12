import { statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import * as z from "zod/mini";
import { parseUrl } from "../model/parse-url";
import { sharingOf, type Sharing } from "../files/sharing";
import { quoted, UserError } from "../model/problem";
import { LAYOUTS, PERMALINK_FORMS, type Layout, type PermalinkForm } from "../model/routes";
import type { Location } from "./locate";

export interface Settings {
  publicDirectory: string;
  publicUrl: string;
  /** The addresses that the site had before, oldest first. */
  formerUrls?: string[];
  buildDirectory: string;
  layout: Layout;
  /** Defaults to "long". */
  permalinks?: PermalinkForm;
  afterPublish?: string;
  /** Absent if the service is not installed. */
  servicePort?: number;
  /** A shell command that the service runs on each notification. */
  notifyCommand?: string;
  /** The program that runs XSLT. Absent if that is off. */
  xslt?: string;
  sharing: Sharing;
}

export const DEFAULT_BRANCH = "live";

/** Each setting by its git config name, with what it means and an example. */
export const SETTINGS = {
  publicDirectory: ["DIR", "the directory that the web server serves", "/srv/status/public"],
  publicUrl: ["URL", "the address of the site", "https://status.example"],
  formerUrls: [
    "URLS",
    "the addresses that the site had before, with spaces between; or off",
    "https://old.example",
  ],
  buildDirectory: ["DIR", "the cache (default: status-build in the git directory)", "/var/cache/status"],
  liveBranch: ["NAME", `the branch that is published (default: ${DEFAULT_BRANCH})`, DEFAULT_BRANCH],
  layout: ["NAME", "routed (the default), or static for plain file hosts", "static"],
  permalinks: [
    "FORM",
    "long (/statuses/M/ID, the default), or short (/M/ID, as x_status_git had in 2022)",
    "short",
  ],
  afterPublish: [
    "COMMAND",
    "a shell command to run after the site has changed",
    "rsync -a --delete ./ host:site",
  ],
  servicePort: ["PORT", "where the service listens, so that pages advertise it; or off", "8700"],
  notifyCommand: [
    "COMMAND",
    "a shell command that the service runs on each notification, with its text on standard input",
    "mail -s status-git me@example.com",
  ],
  xslt: [
    "PROGRAM",
    "xsltproc, to run the branch's XSLT, which can read this machine's files; or off",
    "xsltproc",
  ],
} as const;
export type SettingName = keyof typeof SETTINGS;

export function flagOf(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function variableOf(name: string): string {
  return flagOf(name).replaceAll("-", "_").toUpperCase();
}

export function parsePublicUrl(written: string, origin: string): string {
  const url = parseUrl(written);
  if (!url || !/^https?:\/\//i.test(written.trim()) || url.username || url.password || /[?#]/.test(written)) {
    const fix = "Write it like https://status.example or https://example.com/notes.";
    throw new UserError(
      `${origin} is ${quoted(written)}, which is not a plain http or https address. ${fix}`,
    );
  }
  return url.origin + url.pathname.replace(/\/+$/, "").replace(/[|^[\]]/g, encodeURIComponent);
}

export function parseFormerUrls(written: string, origin: string): string[] {
  const words = written === "off" ? [] : written.split(/\s+/).filter(Boolean);
  return [...new Set(words.map((word) => parsePublicUrl(word, `an address in ${origin}`)))];
}

export function parseChoice<Choice extends string>(
  choices: readonly Choice[],
  written: string,
  origin: string,
): Choice {
  const choice = z.literal(choices).safeParse(written.trim().toLowerCase());
  if (!choice.success)
    throw new UserError(`${origin} is ${quoted(written)}. Make it ${choices.join(" or ")}.`);
  return choice.data;
}

/** Returns undefined for `off`. */
export function parsePort(written: string, origin: string): number | undefined {
  if (written === "off") return undefined;
  if (/^[1-9]\d{0,4}$/.test(written) && Number(written) <= 65535) return Number(written);
  throw new UserError(`${origin} is ${quoted(written)}. Make it a port such as 8700, or off.`);
}

/** Returns undefined for `off`. */
export function parseXslt(written: string, origin: string): string | undefined {
  if (written === "off") return undefined;
  if (written === "xsltproc" || written.startsWith("/")) return written;
  throw new UserError(`${origin} is ${quoted(written)}. Make it xsltproc, the whole path of that, or off.`);
}

interface SettingValue {
  value: string;
  /** Where it was set, for messages. */
  origin: string;
  /** The directory that a relative path is resolved against. */
  base: string;
}

export type Flags = Readonly<Record<string, string | boolean | undefined>>;

/** Looks up a setting in the flags, then the environment, then the git config. An empty value counts as unset. */
function find(name: SettingName, flags: Flags, location: Location): SettingValue | undefined {
  const candidates = [
    { value: flags[flagOf(name)], origin: `--${flagOf(name)}`, base: "." },
    { value: process.env[variableOf(name)], origin: variableOf(name), base: "." },
    {
      value: location.config.get(`status.${name.toLowerCase()}`),
      origin: `status.${name}`,
      base: location.gitDirectory,
    },
  ];
  return candidates.find((it): it is SettingValue => typeof it.value === "string" && it.value !== "");
}

function toPath({ value, base }: SettingValue): string {
  return resolve(base, value.startsWith("~/") ? join(homedir(), value.slice(2)) : value);
}

export function liveBranchOf(flags: Flags, location: Location): string {
  return (find("liveBranch", flags, location)?.value ?? DEFAULT_BRANCH).replace(/^refs\/heads\//, "");
}

export function readSettings(flags: Flags, location: Location): Settings {
  const optional = (name: SettingName): SettingValue | undefined => find(name, flags, location);
  const required = (name: SettingName): SettingValue => {
    const given = optional(name);
    if (given) return given;
    const [, meaning, example] = SETTINGS[name];
    const fix = `Set it, pass --${flagOf(name)}, or run this in ${location.gitDirectory}: git config status.${name} ${example}`;
    throw new UserError(`${variableOf(name)}, ${meaning}, is not set. ${fix}`);
  };
  const [directory, url] = [required("publicDirectory"), required("publicUrl")];
  const [xslt, port, build, layout, permalinks] = [
    optional("xslt"),
    optional("servicePort"),
    optional("buildDirectory"),
    optional("layout"),
    optional("permalinks"),
  ];
  const [publicUrl, former] = [parsePublicUrl(url.value, url.origin), optional("formerUrls")];
  return {
    publicDirectory: toPath(directory),
    publicUrl,
    formerUrls: former && parseFormerUrls(former.value, former.origin).filter((it) => it !== publicUrl),
    buildDirectory: build ? toPath(build) : join(location.gitDirectory, "status-build"),
    layout: layout ? parseChoice(LAYOUTS, layout.value, layout.origin) : "routed",
    permalinks: permalinks && parseChoice(PERMALINK_FORMS, permalinks.value, permalinks.origin),
    servicePort: port && parsePort(port.value, port.origin),
    xslt: xslt && parseXslt(xslt.value, xslt.origin),
    notifyCommand: optional("notifyCommand")?.value,
    afterPublish: optional("afterPublish")?.value,
    sharing: sharingOf(location.config.get("core.sharedrepository"), statSync(location.gitDirectory).gid),
  };
}
