// Does what a new user would, in a scratch directory: install, init, post. Then serves what the hook published.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { removeWhileInUse } from "../src/files/remove-while-in-use";
import { messageOf, UserError } from "../src/model/problem";
import { freePort } from "../src/preview/free-port";
import { PreviewServer } from "../src/preview/server";
import { print, printFailure } from "../src/terminal/print";
import { sampleResponses } from "./responses";
import { EARLIER, SAMPLES, SITE_JSON } from "./samples";

const cli = resolve("dist/cli.js");
const root = mkdtempSync(join(tmpdir(), "status-git-demo-"));
const [bare, work, publicDirectory] = [join(root, "site.git"), join(root, "statuses"), join(root, "public")];
process.once("exit", () => removeWhileInUse(root));
// The handlers stay, or a second signal would cut the clean-up short.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());

// The demo needs no git identity, and must not ask for the user's signing key.
const env = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Demo",
  GIT_AUTHOR_EMAIL: "demo@status.example",
  GIT_COMMITTER_NAME: "Demo",
  GIT_COMMITTER_EMAIL: "demo@status.example",
};

function statusGit(cwd: string, args: string[], errors: "inherit" | "ignore" = "inherit"): string {
  return execFileSync(process.execPath, [cli, ...args], {
    cwd,
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", errors],
  }).trim();
}

async function listen(server: PreviewServer, port: string | undefined): Promise<string> {
  if (!port) return server.listen(8080).catch(() => server.listen(0));
  const fix = "Run make demo PORT=NUMBER with a free port, or leave PORT unset to have one chosen.";
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new UserError(`PORT must be a number up to 65535. ${fix}`);
  return server.listen(Number(port)).catch((error: unknown) => {
    const cause = error instanceof UserError ? "is in use" : `cannot be used (${messageOf(error)})`;
    throw new UserError(`port ${port} ${cause}. ${fix}`);
  });
}

const servicePort = await freePort();
const server = new PreviewServer(publicDirectory, servicePort);
const url = await listen(server, process.env.PORT).catch((error: unknown) => {
  printFailure(error);
  process.exit(1);
});

statusGit(root, [
  "install",
  bare,
  "--public-directory",
  publicDirectory,
  "--public-url",
  url,
  "--service",
  String(servicePort),
  "--node",
  process.execPath,
]);
statusGit(root, ["init", work, "--remote", bare]);
copyFileSync("demo/harbour.png", join(work, "harbour.png"));
cpSync("demo/sources", join(work, "sources"), { recursive: true });
const siteJson = (pinned?: string): void =>
  writeFileSync(join(work, "site.json"), JSON.stringify({ ...SITE_JSON, pinned }, null, 2));
siteJson();
writeFileSync(join(root, "twtxt.txt"), EARLIER);
statusGit(work, ["import", join(root, "twtxt.txt")], "ignore");
const permalinks = SAMPLES.map((sample) => {
  const permalink = statusGit(work, ["post", ...sample]);
  print(permalink);
  return permalink;
});
const [answer = "", drawing = ""] = statusGit(work, ["list", "--json", "--limit", "2"])
  .split("\n")
  .map((line) => (JSON.parse(line) as { identifier: string }).identifier);
execFileSync("git", ["fast-import", "--quiet"], { cwd: bare, env, input: sampleResponses(drawing, answer) });
siteJson(permalinks[0]);
execFileSync("sh", ["-c", "git add --all && git commit --quiet --message Introduce && git push --quiet"], {
  cwd: work,
  env,
});

const service = spawn(process.execPath, [resolve("dist/service.js"), "--git-directory", bare], {
  env,
  stdio: ["ignore", "pipe", "inherit"],
});
process.prependOnceListener("exit", () => service.kill("SIGKILL"));
await once(service.stdout, "data");

print(`\nThe demo site is at ${url}/ until you press Ctrl-C, which also deletes it.`);
print(`To write in a browser, open:\n  ${statusGit(work, ["pair"], "ignore")}`);
print(`Or, from another terminal:\n  cd ${work} && node ${cli} post "Hello, world."`);
