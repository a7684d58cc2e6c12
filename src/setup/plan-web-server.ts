import { basename } from "node:path";
import { basePathOf } from "../model/site";
import { authorshipOf } from "./marked-file";
import { asRoot, command, howToGoBack, preparedPath, type Part, type Step } from "./step";
import type { Survey } from "./survey";
import type { Caddy } from "./survey-caddy";
import {
  caddyFile,
  formerAddressesOf,
  imports,
  nginxFile,
  siteFileName,
  type SiteValues,
} from "./web-server-files";

export interface Templates {
  caddy: string;
  nginx: string;
}

function accessSteps(survey: Survey, { user, closed }: Caddy): Step[] {
  if (!user || closed.length === 0) return [];
  const open = survey.hasSetfacl ? ["setfacl", "-m", `u:${user}:x`] : ["chmod", "go+x"];
  const who = survey.hasSetfacl ? `the user ${user}` : `other users, and so ${user},`;
  return [
    {
      purpose: `let ${who} pass through the directories above the public one, without listing them`,
      needsRoot: true,
      commands: [asRoot(survey, ...open, ...closed)],
    },
  ];
}

/** Validating as root could create log files that Caddy's own user cannot write. */
function validation(survey: Survey, { program, user, config }: Caddy): string {
  const words = [program, "validate", "--adapter", "caddyfile", "--config", config.path];
  if (!user) return asRoot(survey, ...words);
  return command(...(survey.isRoot ? ["runuser", "-u", user, "--"] : ["sudo", "-u", user]), ...words);
}

function reload(survey: Survey, { program, unit, config }: Caddy): string {
  if (!unit) return asRoot(survey, program, "reload", "--adapter", "caddyfile", "--config", config.path);
  return asRoot(survey, "systemctl", ...(unit.isActive ? ["reload"] : ["enable", "--now"]), "caddy");
}

/** If Caddy refuses the result, every file is put back, so that the server's other sites survive its next restart. */
function configureCaddy(survey: Survey, caddy: Caddy, prepared: string, writes: boolean): Step {
  const { config, siteFile } = caddy;
  const [backup, commands, undo]: [string[], string[], string[]] = [[], [], []];
  const keepCopy = (path: string, copy: string): void => {
    backup.push(command("install", "-m", "600", path, copy));
    undo.push(asRoot(survey, "cp", copy, path));
  };
  if (writes) {
    // Not beside the file, where an import with a pattern could take in both.
    if (siteFile.text !== undefined) keepCopy(siteFile.path, `${prepared}.before`);
    else undo.push(asRoot(survey, "rm", "-f", siteFile.path));
    commands.push(asRoot(survey, "install", "-m", "644", prepared, siteFile.path));
  }
  if (!imports(config.path, config.text ?? "", siteFile.path)) {
    keepCopy(config.path, preparedPath(survey, "main-Caddyfile.before"));
    const line = command("printf", "\\n%s\\n", `import ${basename(siteFile.path)}`);
    commands.push(`${line} | ${asRoot(survey, "tee", "-a", config.path)}`);
  }
  commands.push(validation(survey, caddy), reload(survey, caddy));
  const purpose =
    undo.length === 0
      ? "reload Caddy"
      : writes && siteFile.text !== undefined
        ? "update the site in Caddy"
        : "add the site to Caddy";
  return { purpose, needsRoot: true, starts: "web server", backup, commands, undo };
}

function planWithoutCaddy(survey: Survey, site: SiteValues, templates: Templates): Part {
  const name = siteFileName(site.repository);
  const [forCaddy, forNginx] = [preparedPath(survey, "Caddyfile"), preparedPath(survey, "nginx.conf")];
  if (survey.hasNginx && !survey.caddy && basePathOf(site.url) === "") {
    const certified = [site.url, ...formerAddressesOf(site).map((it) => it.formerUrl)]
      .filter((url) => url.startsWith("https:"))
      .flatMap((url) => ["-d", new URL(url).hostname]);
    const commands = [
      asRoot(survey, "install", "-m", "644", forNginx, `/etc/nginx/conf.d/${name}.conf`),
      asRoot(survey, "nginx", "-t"),
      asRoot(survey, "nginx", "-s", "reload"),
      ...(certified.length > 0 ? [asRoot(survey, "certbot", "--nginx", ...certified)] : []),
    ];
    const step = {
      purpose: "add the site to nginx",
      commands,
      reasonLeft: "setup configures only Caddy by itself",
    };
    return { steps: [step], files: { [forNginx]: nginxFile(templates.nginx, site) }, notes: [] };
  }
  const step: Step = survey.caddy
    ? {
        purpose: "add this file to Caddy's configuration, and reload it; or run Caddy with the file alone",
        commands: [asRoot(survey, survey.caddy.program, "run", "--config", forCaddy)],
        reasonLeft: survey.caddy.obstacle,
      }
    : {
        purpose: `install Caddy, as here on Debian or Ubuntu, so that setup can give it ${forCaddy}`,
        commands: [asRoot(survey, "apt", "install", "caddy")],
        reasonLeft: "the server has no Caddy",
      };
  return { steps: [step], files: { [forCaddy]: caddyFile(templates.caddy, site) }, notes: [] };
}

function addressOf(url: string): string {
  const { hostname, port, protocol } = new URL(url);
  return `${hostname}:${port || (protocol === "https:" ? 443 : 80)}`;
}

/** Caddy refuses a second block for an address, so one that the owner has written must stay the only one. */
function hasOwnersBlock(caddy: Caddy | undefined, url: string): boolean {
  const [{ host, origin }, lines] = [new URL(url), caddy?.siteFile.text?.split("\n") ?? []];
  const isInSiteFile = [host, origin].some((name) => lines.includes(`${name} {`));
  return !!caddy?.addresses.includes(addressOf(url)) && !isInSiteFile;
}

/** `isServed` says whether the site's address answers with its files already. */
export function planWebServer(
  survey: Survey,
  site: SiteValues,
  templates: Templates,
  isServed: boolean,
): Part {
  const { caddy } = survey;
  if (survey.site?.settings.layout === "static")
    return {
      steps: [],
      files: {},
      notes: ["The site has the static layout, so its hosting is left to you."],
    };
  const formerUrls = site.formerUrls?.filter((url) => !hasOwnersBlock(caddy, url));
  const [prepared, text] = [
    preparedPath(survey, "Caddyfile"),
    caddyFile(templates.caddy, { ...site, formerUrls }),
  ];
  const files = { [prepared]: text };
  const authorship = authorshipOf(caddy?.siteFile.text, site.repository);
  const [{ hostname }, address] = [new URL(site.url), addressOf(site.url)];
  // A file that was removed must come back while an import names it, or Caddy would fail at its next start.
  const isOursInUse =
    !!caddy &&
    imports(caddy.config.path, caddy.config.text ?? "", caddy.siteFile.path) &&
    (authorship !== "missing" || !!caddy.config.text?.includes(basename(caddy.siteFile.path)));

  if ((isServed || caddy?.addresses.includes(address)) && !isOursInUse) {
    const own = caddy ? files : planWithoutCaddy(survey, site, templates).files;
    const note = `Your own configuration serves ${hostname}, so it stays as it is. Compare it with ${Object.keys(own).join()}, which is up to date.`;
    return {
      steps: caddy && !isServed ? accessSteps(survey, caddy) : [],
      files: own,
      notes: [],
      kept: [note],
    };
  }
  if (!caddy || caddy.obstacle) return planWithoutCaddy(survey, site, templates);

  const mayWrite = authorship === "missing" || authorship === "ours";
  const writes = mayWrite && caddy.siteFile.text !== text;
  const steps = isServed ? [] : accessSteps(survey, caddy);
  if (writes || !isServed) steps.push(configureCaddy(survey, caddy, prepared, writes));
  const kept = `${caddy.siteFile.path} is not as setup wrote it, so it stays. Compare it with ${prepared}, which is up to date. ${howToGoBack(survey, caddy.siteFile.path)}`;
  return { steps, files, notes: [], kept: mayWrite ? [] : [kept] };
}
