import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { connect, createServer, type AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../src/preview/free-port";
import { ENVIRONMENT, scratch } from "./measure";

export interface MeteredCaddy {
  origin: string;
  /** Returns the bytes that have passed in both directions since the last call. */
  takeBytes: () => number;
  stop: () => void;
}

/** Serves a directory with our Caddyfile, behind a relay that counts what is on the wire. */
export async function startMeteredCaddy(root: string): Promise<MeteredCaddy> {
  const [home, port] = [mkdtempSync(join(scratch, "caddy-")), await freePort()];
  const config = join(home, "Caddyfile");
  writeFileSync(config, `{\n admin off\n default_bind 127.0.0.1\n}\nimport "${resolve("Caddyfile")}"\n`);
  const address = `http://127.0.0.1:${port}`;
  const env = {
    ...ENVIRONMENT,
    SITE_ADDRESS: address,
    PUBLIC_DIRECTORY: root,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
  };
  const caddy = spawn("caddy", ["run", "--config", config], { env, stdio: "ignore" });
  process.once("exit", () => caddy.kill());
  for (let tries = 0; !(await fetch(address, { method: "HEAD" }).catch(() => undefined)); tries++) {
    if (caddy.exitCode !== null || tries > 600) throw new Error("Caddy did not start");
    await sleep(50);
  }

  let bytes = 0;
  const relay = createServer((browser) => {
    const server = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [browser, server],
      [server, browser],
    ] as const) {
      from.on("data", (chunk: Buffer) => (bytes += chunk.length));
      from.on("error", () => to.destroy()).pipe(to);
    }
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${(relay.address() as AddressInfo).port}`,
    takeBytes() {
      const taken = bytes;
      bytes = 0;
      return taken;
    },
    stop() {
      relay.close();
      caddy.kill();
    },
  };
}
