import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sendCommand } from "../../src/service/api/control/socket";
import { Access, FULL_SCOPES } from "../../src/service/core/access";
import { ServiceFolder } from "../../src/service/store/folder";
import { createAuthor } from "./author.js";
import { findProgram } from "./programs.js";
import { git, HUGE_PAGES, inShell, QUICK_CHILDREN, QUICK_START, ROOT } from "./sandbox.js";
import { freePort, startCaddy, startDaemon } from "./servers.js";
import { withStore } from "./store.js";
import { runWarm } from "./warm.js";

export const SERVICE = join(ROOT, "dist/service.js");
export const HAS_CADDY = Boolean(findProgram("caddy"));

/** Waits until `check` gives something true, and returns that. */
export async function until(check, seconds = 60) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(50)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`this never came true: ${check}`);
}

export function formOf(fields, form = new URLSearchParams()) {
  for (const [name, values] of Object.entries(fields))
    for (const value of [values].flat()) form.append(name, value);
  return form;
}

export const multipartOf = (fields) => formOf(fields, new FormData());

/** The status, headers and body of an answer, with no redirect followed. */
export async function answerOf(url, init) {
  const response = await fetch(url, { redirect: "manual", ...init });
  const [{ status, headers }, text] = [response, await response.text()];
  const json = /json/.test(headers.get("Content-Type")) ? JSON.parse(text) : undefined;
  return { status, headers, text, json, location: headers.get("Location") };
}

/** An author whose site has the service, behind a real web server. */
export async function startServedSite({ files, basePath = "", flags = [], startServer = startCaddy } = {}) {
  const [port, servicePort] = [await freePort(), await freePort()];
  const url = `http://127.0.0.1:${port}${basePath}`;
  const author = createAuthor({ config: { publicUrl: url, servicePort }, env: QUICK_CHILDREN });
  if (files) author.push(files);
  const folder = new ServiceFolder(author.bare, {});
  const askService = (...words) =>
    runWarm(SERVICE, ["--git-directory", author.bare, ...words], { cwd: author.bare }).stdout.trim();
  const site = {
    ...author,
    url,
    servicePort,
    at: (name) => `${url}/.status-git/${name}`,
    newToken: (scopes = FULL_SCOPES) => askService("token", "test", scopes.join(" ")),
    pairingLink: () => askService("pair"),
    tip: () => git(author.bare, "rev-parse", "live"),
    /** What an owner's command prints. It asks the running service from this process, which is quick and blocks no server. */
    async ask(...words) {
      let output = "";
      const add = (text) => (output += text);
      const terminal = { print: (line) => add(`${line}\n`), printError: () => {}, printDataPart: add };
      if (!(await sendCommand(folder, { words, input: "" }, terminal))) throw new Error("no service runs");
      return output;
    },
    /** The figures that `status-git account` shows. */
    async counts() {
      const shown = await site.ask("account");
      const after = (words) =>
        Number(new RegExp(`${words} ([\\d,]+)`).exec(shown)?.[1].replaceAll(",", "") ?? 0);
      return {
        followers: after("followers:"),
        responses: after("wait for you:"),
        requests: after("other servers:"),
        changes: after("announced:") + after("deletion of"),
      };
    },
    waiting: async () => JSON.parse(await site.ask("responses", "waiting", "--json")),
    /** Waits until the service has seen the last commit, and its queue is empty. `held` changes may stay unannounced. */
    settle: (held = 0) =>
      until(async () => {
        const tips = git(author.bare, "rev-parse", "live", "refs/status-git/gathered").split("\n");
        const { changes, requests } = await site.counts();
        return tips[0] === tips[1] && changes === held && requests === 0;
      }),
    /** Stops the service, so that `change` can use its database, and starts it again. */
    async withStore(change) {
      await site.stop();
      const result = withStore(author.bare, change);
      await site.start();
      return result;
    },
    /** The text of every status and draft on the live branch, sorted. */
    texts: () =>
      inShell(author.bare, "git grep -h '' live -- '*/text' || true")
        .stdout.split("\n")
        .filter(Boolean)
        .sort(),
    /** Brings the clone up to what the service has committed. */
    pull: () => git(author.work, "pull", "--quiet", "--ff-only", "origin", "live"),
    async start({ nodeFlags = [], env } = {}) {
      const args = [...QUICK_START, ...nodeFlags, SERVICE, "--git-directory", author.bare, ...flags];
      site.service = await startDaemon(servicePort, process.execPath, args, {
        env: { ...HUGE_PAGES, ...env },
      });
    },
    stop: (signal) => (site.service.child.kill(signal), site.service.ended),
    /** Sends a form, multipart data, or anything else as JSON. */
    send(body, { token = site.token, to = "micropub", headers } = {}) {
      const isJson = !(body instanceof URLSearchParams || body instanceof FormData);
      return answerOf(site.at(to), {
        method: "POST",
        headers: {
          ...(token && { Authorization: `Bearer ${token}` }),
          ...(isJson && { "Content-Type": "application/json" }),
          ...headers,
        },
        body: isJson ? JSON.stringify(body) : body,
      });
    },
    /** Returns the new status's address. */
    async create(properties) {
      const { location, text } = await site.send({ type: ["h-entry"], properties });
      if (!location) throw new Error(text);
      return location;
    },
    query: (fields, token = site.token) =>
      answerOf(site.at(`micropub?${formOf(fields)}`), { headers: { Authorization: `Bearer ${token}` } }),
    source: async (address) => (await site.query({ q: "source", url: address })).json.properties,
    node(permalink) {
      const document = `${decodeURIComponent(permalink.slice(url.length + 1).replace(/\/[^/]+$/, ""))}/index.jsonld`;
      return site.has(document) ? site.json(document).items.find((it) => it["@id"] === permalink) : undefined;
    },
  };
  site.token = withStore(author.bare, ({ grants }) =>
    new Access(grants).issue({ kind: "token", name: "test", scopes: FULL_SCOPES }),
  );
  await Promise.all([site.start(), startServer(author.publicDirectory, { port, basePath, servicePort })]);
  return site;
}
