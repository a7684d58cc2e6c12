import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../src/preview/free-port";
import { cpuTimeOf } from "./cpu-time";
import { ENVIRONMENT, run, scratch } from "./measure";
import type { Recipient } from "./recipient";

const USER = "bob";
const MAX_WAIT = 120_000;

async function until(what: string, isDone: () => boolean | Promise<boolean>): Promise<void> {
  for (const end = performance.now() + MAX_WAIT; !(await isDone()); await sleep(100))
    if (performance.now() > end) throw new Error(`snac2 did not ${what} in time`);
}

/** A real snac2, with one user who has one post. */
export async function startSnac(): Promise<Recipient> {
  const [home, port] = [join(scratch, "snac"), await freePort()];
  const [host, userFolder, settings] = [
    `127.0.0.1:${port}`,
    join(home, "user", USER),
    join(home, "server.json"),
  ];
  run("snac", ["init", home], { input: `127.0.0.1\n${port}\n${host}\n\n\n` });
  const quiet = { protocol: "http", disable_email_notifications: true, disable_inbox_collection: true };
  writeFileSync(
    settings,
    JSON.stringify({ ...(JSON.parse(readFileSync(settings, "utf8")) as object), ...quiet }),
  );
  run("snac", ["adduser", home, USER]);
  run("snac", ["note", home, USER, "A popular post."]);
  const [postFile = ""] = readdirSync(join(userFolder, "public"));
  const { id: post } = JSON.parse(readFileSync(join(userFolder, "public", postFile), "utf8")) as {
    id: string;
  };
  const hash = createHash("md5").update(post).digest("hex");
  // It has a line for each actor whose like was verified.
  const likes = join(home, "object", hash.slice(0, 2), `${hash}_l.idx`);
  const countReceived = (): number =>
    existsSync(likes) ? readFileSync(likes, "utf8").split("\n").length - 1 : 0;
  const isQueueEmpty = (): boolean =>
    [home, userFolder].every((it) => readdirSync(join(it, "queue")).length === 0);

  const child = spawn("snac", ["httpd", home], { env: ENVIRONMENT, stdio: "ignore" });
  process.prependOnceListener("exit", () => child.kill("SIGKILL"));
  await until("start", () => fetch(`http://${host}/`, { method: "HEAD" }).then(isQueueEmpty, () => false));
  return {
    inbox: { url: `http://${host}/${USER}/inbox`, host },
    post,
    cpuTime: () => cpuTimeOf(child),
    // It answers 202 first, and checks the signature later.
    settle: (count) => until(`store ${count} likes`, () => isQueueEmpty() && countReceived() >= count),
    countReceived,
    stop: () => (child.kill(), once(child, "exit")),
  };
}
