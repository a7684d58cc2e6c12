// A site that is installed for real, behind a web server whose configuration a test can replace.
import { readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { findProgram } from "./programs.js";
import { ROOT, scratch } from "./sandbox.js";
import { ask, freePort, startDaemon } from "./servers.js";
import { until } from "./service.js";

const RUNNERS = {
  caddy(home, { port, root, basePath, servicePort = "", extra }) {
    const config = join(home, "Caddyfile");
    writeFileSync(
      config,
      `{\n admin off\n default_bind 127.0.0.1\n}\nimport "${join(ROOT, "Caddyfile")}"\n${extra}`,
    );
    const env = {
      ...{ SITE_ADDRESS: `http://127.0.0.1:${port}`, PUBLIC_DIRECTORY: root, BASE_PATH: basePath },
      ...{ SERVICE_PORT: servicePort, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home },
    };
    return startDaemon(port, findProgram("caddy"), ["run", "--config", config], { env });
  },
  nginx(home, { port, root, servicePort, extra }) {
    const site = readFileSync(join(ROOT, "deploy/nginx.conf"), "utf8")
      .replace("listen 80;", `listen ${port};`)
      .replace("/srv/status/public", `"${root}"`)
      .replace(/^ *#service (.*)/gm, (_, line) =>
        servicePort ? line.replace(":8700", `:${servicePort}`) : "",
      );
    const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
      (it) => `${it}_temp_path ${home}/${it};`,
    );
    const user = process.getuid() === 0 ? `user ${userInfo().username};` : "";
    const servers = (site + extra).replace(/listen (\d+);/g, "listen 127.0.0.1:$1;");
    const config = join(home, "nginx.conf");
    writeFileSync(
      config,
      `${user} daemon off; pid ${home}/pid; events {} http { access_log off; ${temporary.join(" ")}\n${servers} }`,
    );
    return startDaemon(port, findProgram("nginx"), ["-e", "stderr", "-c", config]);
  },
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
