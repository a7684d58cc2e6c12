import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { userInfo } from "node:os";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PreviewServer } from "../../src/preview/server";
import { afterFile } from "./after-file.js";
import { freePort } from "./ports.js";
import { findProgram } from "./programs.js";
import { ROOT, run, scratch, start } from "./sandbox.js";

export { freePort };

/** Starts a program that is stopped when the test file ends, and waits until it listens on `port`. */
export async function startDaemon(port, command, args, options) {
  const daemon = start(command, args, options);
  afterFile(() => (daemon.child.kill(), daemon));
  for (let tries = 0; tries < 1500 && daemon.child.exitCode === null; tries++) {
    const isUp = await new Promise((resolve) => {
      const socket = connect(port, "127.0.0.1", () => (socket.destroy(), resolve(true)));
      socket.on("error", () => resolve(false));
    });
    if (isUp) return { seen: daemon.seen, child: daemon.child, ended: daemon };
    await sleep(20);
  }
  throw new Error(`${command} did not start: ${daemon.seen.stdout}${daemon.seen.stderr}`);
}

/** Starts Caddy with our Caddyfile, imported unchanged. Like the other starters, it returns the server's origin. */
export async function startCaddy(
  root,
  { port, basePath = "", caddyfile = "Caddyfile", servicePort = "" } = {},
) {
  port ??= await freePort();
  const home = scratch();
  const config = join(home, "Caddyfile");
  writeFileSync(config, `{\n admin off\n default_bind 127.0.0.1\n}\nimport "${join(ROOT, caddyfile)}"\n`);
  const origin = `http://127.0.0.1:${port}`;
  const env = {
    SITE_ADDRESS: origin,
    PUBLIC_DIRECTORY: root,
    BASE_PATH: basePath,
    SERVICE_PORT: servicePort,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
  };
  await startDaemon(port, findProgram("caddy"), ["run", "--config", config], { env });
  return origin;
}

/** Our nginx.conf, with only the edits that it asks for, and any `extra` server blocks. */
export function runNginx(root, { port, servicePort, extra = "" }) {
  const home = scratch();
  const site = readFileSync(join(ROOT, "deploy/nginx.conf"), "utf8")
    .replace("listen 80;", `listen 127.0.0.1:${port};`)
    .replace("/srv/status/public", `"${root}"`)
    .replace(/^ *#service (.*)/gm, (_, line) =>
      servicePort ? line.replace(":8700", `:${servicePort}`) : "",
    );
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (it) => `${it}_temp_path ${home}/${it};`,
  );
  const user = process.getuid() === 0 ? `user ${userInfo().username};` : "";
  const http = `access_log off; types { text/html html; text/css css; text/plain txt; application/json json; } ${temporary.join(" ")}`;
  writeFileSync(
    join(home, "nginx.conf"),
    `${user} daemon off; pid ${home}/pid; events {} http { ${http}\n${site}${extra.replace(/listen (\d+);/g, "listen 127.0.0.1:$1;")} }`,
  );
  return startDaemon(port, findProgram("nginx"), ["-e", "stderr", "-c", join(home, "nginx.conf")]);
}

export async function startNginx(root, { port, servicePort } = {}) {
  port ??= await freePort();
  await runNginx(root, { port, servicePort });
  return `http://127.0.0.1:${port}`;
}

/** An sshd that lets this user in: its `port`, and the `ssh` command that reaches it, and its `log()`. */
export async function startSshd({ env } = {}) {
  const [home, port] = [scratch(), await freePort()];
  for (const key of ["host", "user"])
    run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", join(home, key)]);
  if (process.getuid() === 0) mkdirSync("/run/sshd", { recursive: true });
  // The server's Node is wherever the developer's is, and the developer's login scripts stay out of it.
  const config = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${home}/host`,
    `AuthorizedKeysFile ${home}/user.pub`,
    `SetEnv ${Object.entries({ PATH: process.env.PATH, HOME: home, ...env })
      .map(([name, value]) => `"${name}=${value}"`)
      .join(" ")}`,
    // Sshd starts in the user's real home directory, whatever HOME says.
    ...(env?.HOME ? [`ForceCommand cd && exec sh -c "$SSH_ORIGINAL_COMMAND"`] : []),
    "KexAlgorithms curve25519-sha256",
  ];
  writeFileSync(
    join(home, "config"),
    [...config, "PidFile none", "StrictModes no", "UsePAM no", "PasswordAuthentication no", ""].join("\n"),
  );
  const { seen } = await startDaemon(port, findProgram("sshd"), ["-D", "-e", "-f", join(home, "config")]);
  const ssh = `ssh -F /dev/null -i ${home}/user -o IdentitiesOnly=yes -o BatchMode=yes -o StrictHostKeyChecking=no -o UserKnownHostsFile=${home}/known -o LogLevel=ERROR`;
  return { port, ssh, log: () => seen.stderr };
}

export async function startPreview(root, port = 0) {
  const server = new PreviewServer(root);
  afterFile(() => server.close());
  return (await server.listen(port)).replace("localhost", "127.0.0.1");
}

/** `[name, start, isInstalled]` of each server that follows the table of routes. */
export const ROUTED_SERVERS = [
  ["the preview server", startPreview, true],
  ["Caddy", startCaddy, Boolean(findProgram("caddy"))],
  ["nginx", startNginx, Boolean(findProgram("nginx"))],
];

export async function startHttp(handler, port = 0) {
  const server = createServer(handler);
  afterFile(() => server.close().closeAllConnections());
  await new Promise((resolve) => server.listen(port, "127.0.0.1", resolve));
  return `http://127.0.0.1:${server.address().port}`;
}

const TYPES = {
  ".html": "text/html;charset=UTF-8",
  ".xhtml": "application/xhtml+xml",
  ".jsonld": "application/ld+json",
  ".atom": "application/atom+xml",
  ".css": "text/css",
};

function kindAt(path) {
  try {
    return statSync(path).isFile() ? "file" : "directory";
  } catch {
    return undefined;
  }
}

function sendFile(response, path, status = 200) {
  if (kindAt(path) !== "file") return response.writeHead(404).end();
  response
    .writeHead(status, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" })
    .end(readFileSync(path));
}

/** A host like GitHub Pages: files, directory indexes and 404.html, below `basePath`. */
export function startFileHost(root, basePath, port) {
  return startHttp((request, response) => {
    const { pathname, search } = new URL(request.url, "http://localhost");
    if (!`${pathname}/`.startsWith(`${basePath}/`)) return response.writeHead(404).end();
    let path = join(root, decodeURIComponent(pathname.slice(basePath.length)));
    if (kindAt(path) === "directory") {
      if (!pathname.endsWith("/"))
        return response.writeHead(301, { Location: `${pathname}/${search}` }).end();
      path = join(path, "index.html");
    }
    if (kindAt(path) === "file") sendFile(response, path);
    else sendFile(response, join(root, "404.html"), 404);
  }, port);
}

/** Serves only the routes of x_status_git. `months` is "/statuses", or "" for its first releases. */
export function startOriginalServer(root, months = "/statuses") {
  const collection = String.raw`(?:${months}/\d{4}-\d\d|/topics/[\w-]+)`;
  const routes = [
    [/^\/$/, "/index.html"],
    [/^\/(about|statuses|topics)$/, "/.$1.html"],
    [new RegExp(`^${collection}$`), "/.topic.html"],
    [new RegExp(`^${collection}/[^/]+$`), "/.status.html"],
    [new RegExp(String.raw`^(/about|/statuses|/topics|${collection})\.(jsonld|atom)$`), "$1/index.$2"],
    [/^\/[^/]*(?::|%3A)[^/]*$/, "/.lookup.xhtml"],
  ];
  return startHttp((request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const [pattern, file] = routes.find(([pattern]) => pattern.test(pathname)) ?? [];
    const [described = "/about"] = new RegExp(`^(?:${collection}|/statuses$|/topics$)`).exec(pathname) ?? [];
    if (file?.endsWith(".html"))
      response.setHeader("Link", `<${described}.jsonld>;rel=meta;type="application/ld+json"`);
    if (pattern) sendFile(response, root + pathname.replace(pattern, file));
    else response.writeHead(404).end();
  });
}

/** One request with the path exactly as given, and no redirect followed. */
export function ask(origin, path, { method = "GET", headers } = {}) {
  const { hostname, port } = new URL(origin);
  return new Promise((resolve, reject) => {
    const collect = async (response) => {
      const bytes = Buffer.concat(await response.toArray());
      resolve({ status: response.statusCode, headers: response.headers, bytes, body: bytes.toString() });
    };
    request({ hostname, port, path, method, headers }, collect).on("error", reject).end();
  });
}
