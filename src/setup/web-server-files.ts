// The package's configurations for Caddy and nginx, with a site's values in them.
import { basename, dirname, resolve } from "node:path";
import { buildIdOf } from "../files/build-id";
import { quoted, UserError } from "../model/problem";
import { basePathOf } from "../model/site";
import {
  caddyBlockForFormerAddress,
  nginxBlockForFormerAddress,
  onePerHost,
  type FormerAddress,
} from "./former-address";
import { marked } from "./marked-file";

export interface SiteValues {
  repository: string;
  url: string;
  publicDirectory: string;
  port?: number;
  formerUrls?: readonly string[];
}

/** Both servers would read these as syntax or as variables, even between quotes. */
export function ensureConfigurable(what: string, value: string): void {
  const [character] = /["`\\{}$\x00-\x1F\x7F]/.exec(value) ?? [];
  if (character)
    throw new UserError(
      `${what} ${quoted(value)} holds ${quoted(character)}, which a web server's configuration cannot. Choose another.`,
    );
}

/** The opening comment tells how to fill in the values. */
function withoutInstructions(template: string): string {
  return template.replaceAll("\r\n", "\n").replace(/^(?:#.*\n)+/, "");
}

export function formerAddressesOf({ url, port, formerUrls = [] }: SiteValues): FormerAddress[] {
  return onePerHost(formerUrls, url).map((formerUrl) => ({ formerUrl, publicUrl: url, servicePort: port }));
}

/** nginx refuses an https block that has no certificate, so certbot adds both later. */
function beforeCertbot(url: string): string {
  return url.replace(/^https:(\/\/[^/]+?)(?::\d+)?(?=\/|$)/, "http:$1");
}

export function caddyFile(template: string, site: SiteValues): string {
  const { repository, url, publicDirectory, port } = site;
  const { protocol, host, origin } = new URL(url);
  const values: Partial<Record<string, string>> = {
    SITE_ADDRESS: protocol === "https:" ? host : origin,
    PUBLIC_DIRECTORY: publicDirectory,
    // It stands in patterns and in addresses, and a dot, the one special character that setup allows, suits both.
    BASE_PATH: basePathOf(url),
    SERVICE_PORT: port?.toString(),
  };
  const filled = withoutInstructions(template).replace(
    /\{\$(\w+)(?::([^}]*))?\}/g,
    (_, name: string, byDefault?: string) => values[name] ?? byDefault ?? "",
  );
  return marked(repository, [filled, ...formerAddressesOf(site).map(caddyBlockForFormerAddress)].join("\n"));
}

export function nginxFile(template: string, site: SiteValues): string {
  const { repository, url, publicDirectory, port } = site;
  const { protocol, hostname, port: ownPort } = new URL(url);
  const filled = withoutInstructions(template)
    .replace(/^ *# If the service is installed.*\n/m, "")
    .replace(/^( *)#service (.*\n)/gm, (_, indent: string, line: string) =>
      port ? indent + line.replace(":8700", `:${port}`) : "",
    )
    .replace("listen 80;", `listen ${(protocol === "http:" && ownPort) || 80};`)
    .replace("server_name status.example;", () => `server_name ${hostname};`)
    .replace("root /srv/status/public;", () => `root "${publicDirectory}";`);
  const former = formerAddressesOf(site).map((it) =>
    nginxBlockForFormerAddress({ ...it, formerUrl: beforeCertbot(it.formerUrl) }),
  );
  return marked(repository, [filled, ...former].join("\n"));
}

/** It depends on the repository alone, so that a new domain replaces the file of the old one. */
export function siteFileName(repository: string): string {
  const name = basename(repository, ".git").replace(/[^\w-]+/g, "-");
  return `status-git-${name}-${buildIdOf(repository).slice(0, 6)}`;
}

/** Whether an `import` line of the Caddyfile at `path` takes in `file`, by its name or by a pattern. */
export function imports(path: string, text: string, file: string): boolean {
  return [...text.matchAll(/^[ \t]*import[ \t]+(?:"([^"\n]+)"|(\S+))/gm)].some(([, inQuotes, bare = ""]) => {
    const pattern = resolve(dirname(path), inQuotes ?? bare)
      .replace(/[.+^${}()|[\]\\]/g, "\\$&")
      .replaceAll("*", "[^/]*")
      .replaceAll("?", "[^/]");
    return new RegExp(`^${pattern}$`).test(file);
  });
}
