import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { SERVICE_ROUTES } from "../src/model/service-routes";
import { ServiceFolder } from "../src/service/store/folder";
import { openStore } from "../src/service/store/open";
import type { Store } from "../src/service/store/store";
import { printError } from "../src/terminal/print";
import { NEWEST } from "./corpus";
import { cpuTimeOf } from "./cpu-time";
import { ENVIRONMENT, run, type Run } from "./measure";

const SERVICE = resolve("dist/service.js");

/** Past the time limit of a request that hangs, and the half minute for which V8 keeps memory after a burst of work. */
export const IDLE = 40_000;

export interface RunningService {
  origin: string;
  token: string;
  /** Resident memory as Linux counts it: now, or at its peak. */
  megabytes: (field: "VmRSS" | "VmHWM") => number;
  cpuTime: () => number;
  /** Runs one of the owner's commands. */
  command: (...words: string[]) => Run;
  stop: () => Promise<unknown>;
}

export async function startService(bare: string, port: number, ...flags: string[]): Promise<RunningService> {
  const program = [SERVICE, "--git-directory", bare, "--service-port", String(port)];
  const command = (...words: string[]): Run => run(process.execPath, [...program, "--", ...words]);
  // The line that says what waits may follow it.
  const [token = ""] = command("token", "bench").output.split("\n");
  const child = spawn(process.execPath, [...program, ...flags], {
    env: ENVIRONMENT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const kill = (): boolean => child.kill("SIGKILL");
  process.prependOnceListener("exit", kill);
  child.once("exit", () => process.off("exit", kill));
  await once(child.stdout, "data");
  return {
    origin: `http://127.0.0.1:${port}`,
    token,
    megabytes(field) {
      const status = readFileSync(`/proc/${child.pid}/status`, "utf8");
      return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
    },
    cpuTime: () => cpuTimeOf(child),
    command,
    stop: () => (child.kill(), once(child, "exit")),
  };
}

/** Returns the milliseconds until it was published. */
export async function post({ origin, token }: RunningService, round: number): Promise<number> {
  const published = new Date(NEWEST + round * 60_000).toISOString();
  const start = performance.now();
  const answer = await fetch(origin + SERVICE_ROUTES.micropub, {
    method: "POST",
    headers: { Authorization: `Bearer ${token}` },
    body: new URLSearchParams({ h: "entry", content: `Number ${round}.`, published }),
  });
  const text = await answer.text();
  if (answer.status !== 201) throw new Error(text);
  return performance.now() - start;
}

/** The addresses on the first page of Micropub's search. */
export async function findStatuses({ origin, token }: RunningService, filter: string): Promise<string[]> {
  const query = new URLSearchParams({ q: "source", filter }).toString();
  const answer = await fetch(`${origin}${SERVICE_ROUTES.micropub}?${query}`, {
    headers: { Authorization: `Bearer ${token}` },
  });
  if (answer.status !== 200) throw new Error(await answer.text());
  const { items } = (await answer.json()) as { items: { properties: { url: string[] } }[] };
  return items.flatMap(({ properties }) => properties.url);
}

/** The service makes its index in the background after its first start, and a search waits for that. */
export async function untilIndexed(service: RunningService): Promise<void> {
  if ((await findStatuses(service, "")).length === 0) throw new Error("the service has indexed no status");
}

/** Gives the site a handle, without which it has no account in the fediverse. */
export function addHandle(bare: string): void {
  const input = `commit refs/heads/live\ncommitter Bench <bench@status.example> 0 +0000\ndata 0\nfrom refs/heads/live^0\nM 100644 inline site.json\ndata <<END\n{"handle": "ann"}\nEND\n`;
  run("git", ["fast-import", "--quiet"], { cwd: bare, input });
  run(join(bare, "hooks/post-receive"), [], { cwd: bare });
}

/** Fills the database of a service that is not running, in one transaction. */
export function withStore<Result>(bare: string, fill: (store: Store) => Result): Result {
  const { store, close } = openStore(new ServiceFolder(bare, {}), printError);
  const result = store.transaction(() => fill(store));
  close();
  return result;
}
