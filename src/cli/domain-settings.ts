// Reads and changes the site's addresses in the server's repository.
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { parseFormerUrls, parsePort, parsePublicUrl, SETTINGS, variableOf } from "../settings/settings";
import { SETUP_DIRECTORY } from "../setup/step";
import { askServer, lastLineOf, type ServerOptions } from "./ask-service";

export interface DomainSettings {
  publicUrl: string;
  formerUrls: string[];
  servicePort?: number;
}

export interface StoredSettings extends DomainSettings {
  /** Whether `setup` has ever written a configuration for Caddy. */
  isSetUp: boolean;
}

const FIND_HOOK = `
unset GIT_DIR ${Object.keys(SETTINGS).map(variableOf).join(" ")}
hook=$(git rev-parse --git-path hooks)/status-git.cjs
grep -q formerUrls "$hook" 2>/dev/null || {
  echo "error: this release is not installed there. Run status-git install first, and then this again." >&2
  exit 1
}
`;

export async function readDomainSettings(options: ServerOptions): Promise<StoredSettings> {
  const values = ["publicUrl", "servicePort", "formerUrls"].map(
    (name) => `"$(git config status.${name} | tr '\\n' ' ')"`,
  );
  const mark = `"$([ ! -e ${SETUP_DIRECTORY}/Caddyfile ] || echo yes)"`;
  const output = await askServer(options, `${FIND_HOOK}printf '%s|%s|%s|%s\\n' ${mark} ${values.join(" ")}`);
  if (output === undefined)
    throw new UserError("the server's settings could not be read. Nothing was changed.");
  const [isSetUp, url = "", port, former = ""] = lastLineOf(output)
    .split("|")
    .map((it) => it.trim());
  return {
    isSetUp: isSetUp === "yes",
    publicUrl: parsePublicUrl(url, "status.publicUrl"),
    formerUrls: parseFormerUrls(former, "status.formerUrls"),
    servicePort: parsePort(port || "off", "status.servicePort"),
  };
}

/** Stores the addresses and rebuilds the site. The former ones come first, so that a failure between loses none. */
export async function publishAt(
  options: ServerOptions,
  { publicUrl, formerUrls }: DomainSettings,
): Promise<void> {
  const steps = [
    `git config --replace-all status.formerUrls ${shellWord(formerUrls.join(" "))}`,
    `git config --replace-all status.publicUrl ${shellWord(publicUrl)}`,
    '"$node" "$hook" --git-directory . </dev/null',
  ];
  if ((await askServer(options, FIND_HOOK + steps.join(" && "))) === undefined)
    throw new UserError("the move is not finished. Mend the above, and run this again.");
}
