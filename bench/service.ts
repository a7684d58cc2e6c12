import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { SERVICE_ROUTES } from "../src/model/service-routes";
import { ServiceFolder } from "../src/service/store/folder";
import { openStore } from "../src/service/store/open";
import type { Store } from "../src/service/store/store";
import { printError } from "../src/terminal/print";
import { NEWEST } from "./corpus";
import { ENVIRONMENT, run } from "./measure";

const SERVICE = resolve("dist/service.js");

export interface RunningService {
  origin: string;
  token: string;
  /** Resident memory as Linux counts it: now, or at its peak. */
  megabytes: (field: "VmRSS" | "VmHWM") => number;
  stop: () => Promise<unknown>;
}

export async function startService(bare: string, port: number, ...flags: string[]): Promise<RunningService> {
  const command = [SERVICE, "--git-directory", bare, "--service-port", String(port)];
  const token = run(process.execPath, [...command, "token", "bench"]).output.trim();
  const child = spawn(process.execPath, [...command, ...flags], {
    env: ENVIRONMENT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.prependOnceListener("exit", () => child.kill("SIGKILL"));
  await once(child.stdout, "data");
  return {
    origin: `http://127.0.0.1:${port}`,
    token,
    megabytes(field) {
      const status = readFileSync(`/proc/${child.pid}/status`, "utf8");
      return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
    },
    stop: () => (child.kill(), once(child, "exit")),
  };
}

/** Gives the milliseconds until it was published. */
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

/** Fills the database of a service that is not running, in one transaction. */
export function withStore(bare: string, fill: (store: Store) => void): void {
  const { store, close } = openStore(new ServiceFolder(bare, {}), printError);
  store.transaction(() => fill(store));
  close();
}
