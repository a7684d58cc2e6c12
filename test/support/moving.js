// A site that is installed for real, behind a web server whose configuration a test can replace.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "./programs.js";
import { ROOT, scratch } from "./sandbox.js";
import { ask, freePort, runNginx, startDaemon } from "./servers.js";
import { until } from "./service.js";

const RUNNERS = {
  caddy(home, { port, root, basePath, servicePort = "", extra }) {
    const config = join(home, "Caddyfile");
    // Without a grace period, Caddy waits for ever for an open request before it stops.
    writeFileSync(
      config,
      `{\n admin off\n grace_period 2s\n default_bind 127.0.0.1\n}\nimport "${join(ROOT, "Caddyfile")}"\n${extra}`,
    );
    const env = {
      ...{ SITE_ADDRESS: `http://127.0.0.1:${port}`, PUBLIC_DIRECTORY: root, BASE_PATH: basePath },
      ...{ SERVICE_PORT: servicePort, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home },
    };
    return startDaemon(port, findProgram("caddy"), ["run", "--config", config], { env });
  },
  nginx: (_, site) => runNginx(site.root, site),
};

/** `start` fits `startServedSite`. `serve` starts the server anew, with the site at `url` and the `extra` blocks. */
export function replaceableServer(name) {
  let running, site;
  const serve = async (url, extra = "") => {
    running?.child.kill();
    await running?.ended;
    const { port, pathname } = new URL(url);
    running = await RUNNERS[name](scratch(), { ...site, port, basePath: pathname.replace(/\/$/, ""), extra });
    // Caddy opens its ports one after another.
    for (const [, other] of extra.matchAll(/^http:\/\/127\.0\.0\.1:(\d+) \{/gm))
      await until(() => ask(`http://127.0.0.1:${other}`, "/").catch(() => undefined));
  };
  const start = (root, { port, basePath = "", servicePort }) => {
    site = { root, servicePort };
    return serve(`http://127.0.0.1:${port}${basePath}`);
  };
  return { start, serve };
}

export const newAddress = async () => `http://127.0.0.1:${await freePort()}`;
