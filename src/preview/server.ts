import { existsSync } from "node:fs";
import { open, type FileHandle } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { codeOf, UserError } from "../model/problem";
import { DOCUMENT_TYPES, NOT_FOUND_FILE, SHORT_PERMALINKS_FILE } from "../model/routes";
import { SERVICE_PREFIX, SERVICE_ROUTES } from "../model/service-routes";
import { XML_TYPES } from "../model/source-paths";
import { proxyRequest } from "./proxy";
import { candidatesFor, HTML_TYPE, redirectOf, type Candidate } from "./routing";

const VERSION_ROUTE = "/.status-git-version";

// Polls, since browsers allow few open connections to one host and each tab would hold one.
function reloadScript(version: number): string {
  const check = `fetch("${VERSION_ROUTE}").then(r => r.text()).then(v => v === "${version}" || location.reload(), () => {})`;
  return `<script>setInterval(() => ${check}, 400)</script>\n`;
}

async function openFile(path: string): Promise<{ file: FileHandle; size: number } | undefined> {
  const file = await open(path).catch(() => undefined);
  const stats = await file?.stat();
  if (file && stats?.isFile()) return { file, size: stats.size };
  await file?.close();
  return undefined;
}

/** Serves a routed site on this machine only. It is for looking at a site, not for hosting one. */
export class PreviewServer {
  private readonly server: Server;
  /** Set once live reloading is on. */
  private version: number | undefined;

  constructor(
    private readonly root: string,
    private readonly servicePort?: number,
  ) {
    this.server = createServer((request, response) => {
      this.answer(request, response).catch(() => response.destroy());
    });
  }

  /** Returns the site's address. */
  listen(port: number): Promise<string> {
    return new Promise((resolve, reject) => {
      this.server.once("error", (error) => {
        reject(
          codeOf(error) === "EADDRINUSE" ? new UserError(`port ${port} is in use. Choose another.`) : error,
        );
      });
      this.server.listen(port, "127.0.0.1", () => {
        resolve(`http://localhost:${(this.server.address() as AddressInfo).port}`);
      });
    });
  }

  /** Makes every open page load itself again. */
  reload(): void {
    this.version = Date.now();
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [, route = "/", query = ""] = /^([^?]*)(.*)$/.exec(request.url ?? "") ?? [];
    const isServices = route.startsWith(`${SERVICE_PREFIX}/`) || route === SERVICE_ROUTES.shortWrite;
    if (this.servicePort && isServices && !existsSync(join(this.root, route)))
      return proxyRequest(request, response, this.servicePort);
    response.setHeader("Access-Control-Allow-Origin", "*");
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Cache-Control", "no-cache");
    if (request.method !== "GET" && request.method !== "HEAD")
      return void response.writeHead(405, { Allow: "GET, HEAD" }).end();
    if (route === VERSION_ROUTE) return void response.end(String(this.version));
    const movedTo = redirectOf(existsSync(join(this.root, SHORT_PERMALINKS_FILE)) ? "short" : "long", route);
    if (movedTo) return void response.writeHead(301, { Location: movedTo + query }).end();

    for (const candidate of candidatesFor(route)) if (await this.send(request, response, candidate)) return;
    response.statusCode = 404;
    if (!(await this.send(request, response, { path: NOT_FOUND_FILE, type: HTML_TYPE }))) response.end();
  }

  private async send(
    request: IncomingMessage,
    response: ServerResponse,
    { path, type, described }: Candidate,
  ): Promise<boolean> {
    // Read the version before the page, so that a page can be newer than its version but never older.
    const version = this.version;
    const opened = await openFile(join(this.root, path));
    if (!opened) return false;
    const { file, size } = opened;
    response.setHeader("Content-Type", type);
    if (described)
      response.setHeader("Link", `<${described}.jsonld>;rel=meta;type="${DOCUMENT_TYPES.jsonld}"`);

    if ((type === HTML_TYPE || type === XML_TYPES.xhtml) && version !== undefined) {
      const page = await file.readFile().finally(() => file.close());
      // In XML, nothing may follow the root.
      const end = type === HTML_TYPE ? page.length : page.lastIndexOf("</body>");
      const script = Buffer.from(end < 0 ? "" : reloadScript(version));
      response.end(Buffer.concat([page.subarray(0, end), script, page.subarray(end)]));
      return true;
    }
    // Browsers seek in audio and video with this one kind of range.
    const start = Number(/^bytes=(\d+)-$/.exec(request.headers.range ?? "")?.[1] ?? size);
    const isRange = start < size && response.statusCode === 200;
    if (isRange) response.setHeader("Content-Range", `bytes ${start}-${size - 1}/${size}`).statusCode = 206;
    response.setHeader("Content-Length", isRange ? size - start : size);
    await pipeline(file.createReadStream({ start: isRange ? start : 0 }), response);
    return true;
  }
}
