import { answerOf } from "./service.js";

/** Calls the site as a Mastodon app would. A request is like `GET v1/instance`, or has a whole path. */
export function appWith(site, token) {
  /** Sends a form or multipart data as it is, and any other body as JSON. */
  function send(request, body, headers) {
    const [method, path] = request.split(" ");
    const isJson = body !== undefined && !(body instanceof URLSearchParams || body instanceof FormData);
    return answerOf(new URL(path, `${site.url}/api/`), {
      method,
      headers: {
        ...(token && { Authorization: `Bearer ${token}` }),
        ...(isJson && { "Content-Type": "application/json" }),
        ...headers,
      },
      body: isJson ? JSON.stringify(body) : body,
    });
  }
  async function ok(request, body, headers) {
    const { status, json, text } = await send(request, body, headers);
    if (status !== 200) throw new Error(`${request} was answered with ${status}: ${text}`);
    return json;
  }
  return {
    send,
    ok,
    get: (path) => ok(`GET ${path}`),
    post: (status, more) => ok("POST v1/statuses", { status, ...more }),
    /** Such as "404 Record not found". */
    async refusal(request, body, headers) {
      const { status, json } = await send(request, body, headers);
      return `${status} ${json?.error}`;
    },
    /** Follows the `Link` header's `rel` until there is none, and returns each page. */
    async pages(path, rel = "next") {
      const { json, headers } = await send(`GET ${path}`);
      const link = new RegExp(`<([^>]+)>; rel="${rel}"`).exec(headers.get("Link"))?.[1];
      return [json, ...(link ? await this.pages(link, rel) : [])];
    },
  };
}

export const newAppToken = async (site, scopes = "", name = "app") =>
  (await site.ask("app-token", name, scopes)).trim();

export const newApp = async (site, ...more) => appWith(site, await newAppToken(site, ...more));

export const idsOf = (entities) => entities.map(({ id }) => id);

export const textsOf = (statuses) =>
  statuses.map((it) => (it.reblog ?? it).content.replace(/<[^>]+>/g, "").trim());
