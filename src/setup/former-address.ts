// The web server's configuration for an address that the site has left.
import { quoted, UserError } from "../model/problem";
import { SERVICE_PREFIX } from "../model/service-routes";
import { basePathOf } from "../model/site";

export interface FormerAddress {
  formerUrl: string;
  publicUrl: string;
  /** Absent if the service is not installed. */
  servicePort?: number;
}

/** Anything else could mean something to the web server. */
const PLAIN_URL = /^https?:\/\/[\w.:[\]-]+(?:\/[\w.~%/-]*)?$/;

export function ensurePlainUrl(url: string): void {
  if (!PLAIN_URL.test(url))
    throw new UserError(
      `${quoted(url)} cannot be written into a web server's configuration. Use only letters, digits and . _ ~ % - in an address.`,
    );
}

/** The former addresses that need a block. A host can have only one, which goes to the latest of its addresses. */
export function onePerHost(formerUrls: readonly string[], publicUrl: string): string[] {
  const byHost = new Map(formerUrls.map((url) => [new URL(url).host, url]));
  byHost.delete(new URL(publicUrl).host);
  return [...byHost.values()];
}

/** Regular expressions for a request's target, as it was sent. `moved` captures what follows the former address. */
function patternsOf({ formerUrl, publicUrl }: FormerAddress): { service: string; moved: string } {
  [formerUrl, publicUrl].forEach(ensurePlainUrl);
  const [base, prefix] = [basePathOf(formerUrl), SERVICE_PREFIX].map((it) => it.replaceAll(".", "[.]"));
  return {
    // Other servers know the old account and its posts by these, and take no redirect for them.
    service: `^(?:/[.]well-known/webfinger|${base}${prefix}/(?:actors|inbox|notes|quotes|webmention))(?:[/?].*)?$`,
    moved: `^${base}([/?].*)?$`,
  };
}

function titleOf({ publicUrl, servicePort }: FormerAddress): string {
  return `# The site has moved to ${publicUrl}.${servicePort ? " The old account still answers here." : ""}`;
}

function joined(lines: readonly (string | false)[]): string {
  return `${lines.filter(Boolean).join("\n")}\n`;
}

/** A site block that redirects for good, but passes on to the service what other servers ask of the old account. */
export function caddyBlockForFormerAddress(address: FormerAddress): string {
  const [{ formerUrl, publicUrl, servicePort }, { service, moved }] = [address, patternsOf(address)];
  const hasService = servicePort !== undefined;
  return joined([
    titleOf(address),
    `${new URL(formerUrl).origin} {`,
    "\tmap {http.request.orig_uri} {new_address} {",
    hasService && `\t\t~${service} service`,
    `\t\t~${moved} "${publicUrl}\${1}"`,
    "\t\tdefault none",
    "\t}",
    hasService && "\t@old_account vars {new_address} service",
    hasService && `\treverse_proxy @old_account 127.0.0.1:${servicePort}`,
    `\t@old_page not vars {new_address} none${hasService ? " service" : ""}`,
    "\tredir @old_page {new_address} permanent",
    "\t@not_ours vars {new_address} none",
    "\trespond @not_ours 404",
    "}",
  ]);
}

/** The same for nginx. */
export function nginxBlockForFormerAddress(address: FormerAddress): string {
  const [{ formerUrl, publicUrl, servicePort }, { service, moved }] = [address, patternsOf(address)];
  const { protocol, hostname, port } = new URL(formerUrl);
  const proxy = [
    `    if ($request_uri ~ "${service}") {`,
    "        rewrite ^ /.status-git-old-account last;",
    "    }",
    "    location = /.status-git-old-account {",
    "        internal;",
    "        proxy_set_header Host $http_host;",
    "        proxy_set_header X-Forwarded-For $remote_addr;",
    `        proxy_pass http://127.0.0.1:${servicePort}$request_uri;`,
    "    }",
  ];
  return joined([
    titleOf(address),
    "server {",
    ...(protocol === "https:"
      ? [
          !port && "    listen 80;",
          `    listen ${port || 443} ssl;`,
          "    # Keep the old block's ssl_certificate and ssl_certificate_key here.",
        ]
      : [`    listen ${port || 80};`]),
    `    server_name ${hostname};`,
    ...(servicePort === undefined ? [] : proxy),
    `    if ($request_uri ~ "${moved}") {`,
    `        return 301 ${publicUrl}$1;`,
    "    }",
    "    return 404;",
    "}",
  ]);
}
