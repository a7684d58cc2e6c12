import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Access, FULL_SCOPES } from "../../src/service/access";
import { StateFolder } from "../../src/service/state";
import { createAuthor } from "./author.js";
import { findProgram } from "./programs.js";
import { git, HUGE_PAGES, inShell, QUICK_CHILDREN, QUICK_START, ROOT } from "./sandbox.js";
import { freePort, startCaddy, startDaemon } from "./servers.js";

export const SERVICE = join(ROOT, "dist/service.js");
export const HAS_CADDY = Boolean(findProgram("caddy"));

/** Waits until `check` gives something true, and gives that. */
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
  const access = new Access(StateFolder.of(author.bare, {}));
  const site = {
    ...author,
    url,
    servicePort,
    at: (name) => `${url}/.status-git/${name}`,
    /** As `status-git token` and `pair` make them, without their processes. */
    newToken: (scopes = FULL_SCOPES) => access.issue({ kind: "token", name: "test", scopes }),
    pairingLink: () =>
      site.at(`pair?code=${access.issue({ kind: "pairing", name: "", scopes: FULL_SCOPES })}`),
    tip: () => git(author.bare, "rev-parse", "live"),
    stored: (folder) =>
      readdirSync(join(author.bare, "status-git-service", folder)).filter((it) => /^\w.*json$/.test(it)),
    /** Waits until the service has seen the last commit, and its queue is empty. `held` pieces of news may stay. */
    settle: (held = 0) =>
      until(
        () =>
          new Set(git(author.bare, "rev-parse", "live", "refs/status-git/gathered").split("\n")).size === 1 &&
          site.stored("news").length === held &&
          site.stored("queue").length === 0,
      ),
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
    /** Gives the new status's address. */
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
  site.token = site.newToken();
  await Promise.all([site.start(), startServer(author.publicDirectory, { port, basePath, servicePort })]);
  return site;
}
