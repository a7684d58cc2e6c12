import { request as requestHttp, type IncomingMessage, type ServerResponse } from "node:http";

/** Proxies a request to `port` on this machine. */
export function proxyRequest(request: IncomingMessage, response: ServerResponse, port: number): void {
  const { url: path, method, headers } = request;
  const onward = requestHttp({ host: "127.0.0.1", port, path, method, headers }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
  );
  request.pipe(onward.on("error", () => (response.headersSent ? response : response.writeHead(502)).end()));
}
