import type { Context, Hono, MiddlewareHandler } from "hono";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { BODY_LIMITS, readBody } from "../http/body";
import { limitingStrangers } from "../http/rate-limit";
import type { Service } from "../service";
import { Ids } from "../channels/activitypub/ids";

const MOST_IN_A_MINUTE = 1200;
const ACTIVITY_TYPE = "application/activity+json";

function wantsActivity({ req }: Context): boolean {
  return /activity\+json|activitystreams/.test(req.header("Accept") ?? "");
}

function wantsPage(context: Context): boolean {
  return !wantsActivity(context) && /html/.test(context.req.header("Accept") ?? "");
}

/** The routes of the account. Without a handle, none of them is there. */
export function addActivityPub(app: Hono, service: Service): void {
  const { site, published, ledger } = service;
  const ids = new Ids(site.url);
  const limit = limitingStrangers(MOST_IN_A_MINUTE);
  const open: MiddlewareHandler = async (context, next) =>
    published.account() ? limit(context, next) : context.notFound();
  const publicUrl = ({ req }: Context): URL => {
    const { pathname, search } = new URL(req.url);
    return new URL(ids.actor.origin + pathname + search);
  };
  const answer = async (context: Context, url = publicUrl(context)): Promise<Response> => {
    const { method, raw } = context.req;
    const headers = new Headers(raw.headers);
    // Whatever a proxy has made of it, a signature must be one for this host.
    headers.set("Host", url.host);
    if (method !== "POST") headers.set("Accept", ACTIVITY_TYPE);
    const body =
      method === "POST" ? new Uint8Array(await readBody(context, BODY_LIMITS.activity)) : undefined;
    const response = await (
      await service.fediverse()
    ).answer(new Request(url, { method: body ? method : "GET", headers, body }));
    if (!body) response.headers.set("Access-Control-Allow-Origin", "*");
    return response;
  };

  for (const route of [SERVICE_ROUTES.inbox, `${SERVICE_ROUTES.actors}/:name/inbox`])
    app.post(route, open, (it) => answer(it));
  for (const route of [
    "/.well-known/webfinger",
    "/.well-known/nodeinfo",
    SERVICE_ROUTES.nodeInfo,
    `${SERVICE_ROUTES.actors}/:name/:part`,
  ])
    app.get(route, open, (it) => answer(it));
  app.get(`${SERVICE_ROUTES.actors}/:name`, open, (it) =>
    wantsPage(it) ? it.redirect(`${site.url}/`) : answer(it),
  );

  app.get(`${SERVICE_ROUTES.notes}/:name`, open, (context) => {
    const id = publicUrl(context).href;
    const named = ids.parseNote(id);
    if (!named) return context.notFound();
    const returns = ledger.of(named.identifier)?.returns ?? 0;
    if (named.returns < returns) {
      const tombstone = { "@context": "https://www.w3.org/ns/activitystreams", id, type: "Tombstone" };
      return context.body(JSON.stringify(tombstone), 410, { "Content-Type": ACTIVITY_TYPE });
    }
    const node = named.returns === returns ? published.statusWith(named.identifier) : undefined;
    if (!node) return context.notFound();
    return wantsPage(context) ? context.redirect(node["@id"]) : answer(context);
  });

  // The web server sends the home page and permalinks here when they are asked for as objects.
  app.get("*", open, async (context) => {
    const { href } = publicUrl(context);
    if (href.replace(/\/?(?:\?.*)?$/s, "") === site.url) return answer(context, ids.actor);
    const identifier = (await published.statusNamed(href))?.identifier;
    if (identifier === undefined) return context.notFound();
    return answer(context, ids.note({ identifier, returns: ledger.of(identifier)?.returns ?? 0 }));
  });
}
