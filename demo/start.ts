// Does what a new user would, in a scratch directory: install, init, post. Then serves the site and runs its service.
import { once } from "node:events";
import { copyFileSync, cpSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { messageOf, UserError } from "../src/model/problem";
import { freePort } from "../src/preview/free-port";
import { PreviewServer } from "../src/preview/server";
import { sendCommand } from "../src/service/api/control/socket";
import { ServiceFolder } from "../src/service/store/folder";
import { printError } from "../src/terminal/print";
import { populate, type Owner } from "./populate";
import { DRAFTS, EARLIER, SAMPLES, SITE_JSON } from "./samples";
import { Scratch } from "./scratch";
import { Answering } from "./town/answering";
import { Town } from "./town/town";

export interface DemoOptions {
  /** 0 has a free one chosen. With none, it is 8080 if that is free. */
  port?: number | string;
  /** The checkout of status-git, which must be built. */
  project?: string;
}

export interface Demo extends Owner {
  /** The owner's clone. */
  work: string;
  /** The handle of an account that the owner does not follow yet. */
  stranger: string;
  /** A new link that signs one browser in, and then opens the app. */
  pairingLink: () => Promise<string>;
  /** Ends the demo's processes and deletes its files. That also happens when this process exits. */
  stop: () => void;
}

async function listen(server: PreviewServer, port: string): Promise<string> {
  if (!port) return server.listen(8080).catch(() => server.listen(0));
  const fix = "Run make demo PORT=NUMBER with a free port, or leave PORT unset to have one chosen.";
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new UserError(`PORT must be a number up to 65535. ${fix}`);
  return server.listen(Number(port)).catch((error: unknown) => {
    const cause = error instanceof UserError ? "is in use" : `cannot be used (${messageOf(error)})`;
    throw new UserError(`port ${port} ${cause}. ${fix}`);
  });
}

/** One push publishes them all. */
async function postSamples(
  scratch: Scratch,
  { statusGit }: Owner,
  project: string,
  work: string,
): Promise<void> {
  copyFileSync(resolve(project, "demo/harbour.png"), join(work, "harbour.png"));
  cpSync(resolve(project, "demo/sources"), join(work, "sources"), { recursive: true });
  const writeSiteJson = (pinned?: string): void =>
    writeFileSync(join(work, "site.json"), JSON.stringify({ ...SITE_JSON, pinned }, null, 2));
  writeSiteJson();
  writeFileSync(join(scratch.path, "twtxt.txt"), EARLIER);
  await statusGit("import", join(scratch.path, "twtxt.txt"));
  const permalinks: string[] = [];
  for (const sample of [...SAMPLES, ...DRAFTS])
    permalinks.push(await statusGit("post", "--no-push", ...sample));
  writeSiteJson(permalinks[0]);
  await scratch.run(
    "sh",
    ["-c", "git add --all && git commit --quiet --message Introduce && git push --quiet"],
    work,
  );
}

async function startService(scratch: Scratch, project: string, bare: string): Promise<void> {
  // The town is on loopback, which the service would otherwise refuse to ask.
  const args = [resolve(project, "dist/service.js"), "--git-directory", bare, "--allow-private-addresses"];
  const service = scratch.start(process.execPath, args);
  service.stderr.on("data", (text: Buffer) => process.stderr.write(text));
  const listening = new Promise<boolean>((done) =>
    service.stdout.on("data", (text: Buffer) => text.includes("listening on") && done(true)),
  );
  if (!(await Promise.race([listening, once(service, "close").then(() => false)])))
    throw new UserError("the demo's service has not started.");
}

async function askService(bare: string, words: string[], input?: unknown): Promise<string> {
  let output = "";
  const terminal = {
    print: (line: string) => void (output += `${line}\n`),
    printDataPart: (json: string) => void (output += json),
    printError: () => undefined,
    drain: () => Promise.resolve(),
  };
  const command = { words, input: JSON.stringify(input) ?? "" };
  if (!(await sendCommand(new ServiceFolder(bare, {}), command, terminal)))
    throw new UserError("the demo's service has stopped. Run make demo again.");
  return output.trim();
}

/** Returns when the site is served, and its timeline and inbox are filled. A failure leaves nothing behind. */
export async function startDemo({ port = "", project = "." }: DemoOptions = {}): Promise<Demo> {
  const [scratch, stopping] = [new Scratch(), new AbortController()];
  const onStop = (step: () => void): void => stopping.signal.addEventListener("abort", step);
  const stop = (): void => {
    process.off("exit", stop);
    stopping.abort();
    scratch.remove();
  };
  process.on("exit", stop);
  try {
    const inScratch = (name: string): string => join(scratch.path, name);
    const [bare, work, publicDirectory] = [inScratch("site.git"), inScratch("statuses"), inScratch("public")];
    const servicePort = await freePort();
    const server = new PreviewServer(publicDirectory, servicePort);
    const url = await listen(server, String(port));
    onStop(() => server.close());

    const cli = resolve(project, "dist/cli.js");
    const owner: Owner = {
      url,
      statusGit: (...args) => scratch.run(process.execPath, [cli, ...args], work),
      ask: (words, input) => askService(bare, words, input),
    };
    await scratch.run(process.execPath, [
      ...[cli, "install", bare, "--public-directory", publicDirectory, "--public-url", url],
      ...["--service", String(servicePort), "--node", process.execPath],
    ]);
    await scratch.run(process.execPath, [cli, "init", work, "--remote", bare]);
    await postSamples(scratch, owner, project, work);
    await startService(scratch, project, bare);

    const town = new Town(url);
    const answering = new Answering(town, stopping.signal);
    town.onActivity = (activity) =>
      void answering.answer(activity).catch((error: unknown) => {
        if (!stopping.signal.aborted) printError(`warning: ${messageOf(error)}`);
      });
    await town.open();
    onStop(() => town.close());
    await populate(owner, town);
    return { ...owner, work, stranger: town.handleOf("seals"), pairingLink: () => owner.ask(["pair"]), stop };
  } catch (error) {
    stop();
    throw error;
  }
}
