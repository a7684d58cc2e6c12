// What other servers can fetch. Without a handle, none of these routes is there.
import type { Context, Hono } from "hono";
import type { Account } from "../../../model/account";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { invalid } from "../../http/http-error";
import { askedSiteUrl, publicUrlOf } from "../../http/public-url";
import { RateLimit } from "../../http/rate-limit";
import type { PublishedSite } from "../../site/published-site";
import { emptyCollection, type Collections } from "./collections";
import { NODE_INFO_TYPE, nodeInfo, nodeInfoLinks, webFinger } from "./discovery";
import { ACTOR_NAME, type Ids } from "./ids";
import { ACTIVITY_TYPE, serialize, type JsonObject } from "./json";
import type { Notes } from "./notes";
import type { PrivateAccess } from "./private-access";
import type { Profile } from "./profile";
import type { Quotes } from "./quotes";

type Answer = Response | undefined;

const MAX_PER_MINUTE = 1200;
const JRD_TYPE = "application/jrd+json";

function wantsPage({ req }: Context): boolean {
  const accept = req.header("Accept") ?? "";
  return /html/.test(accept) && !/activity\+json|activitystreams/.test(accept);
}

function answer(body: string | undefined, type: string, status = 200): Answer {
  const headers = { "Content-Type": type, Vary: "Accept", "Access-Control-Allow-Origin": "*" };
  return body === undefined ? undefined : new Response(body, { status, headers });
}

function asObject(object: JsonObject | undefined, status?: number): Answer {
  return answer(object && serialize(object), ACTIVITY_TYPE, status);
}

interface Needs {
  ids: Ids;
  published: PublishedSite;
  profile: Profile;
  notes: Notes;
  collections: Collections;
  quotes: Quotes;
  privateAccess: PrivateAccess;
}

export function addObjectRoutes(
  app: Hono,
  { ids, published, profile, notes, collections, quotes, privateAccess }: Needs,
): void {
  const [{ siteUrl }, limit] = [ids, new RateLimit({ perMinute: MAX_PER_MINUTE })];
  const askedIds = ({ req }: Context): Ids => ids.of(`${askedSiteUrl(ids.siteUrls, req.url)}/`);
  const get = (
    route: string,
    handle: (context: Context, account: Account) => Answer | Promise<Answer>,
  ): unknown =>
    app.get(route, async (context) => {
      const account = published.account();
      return (
        (account && (await limit.run(context, async () => handle(context, account)))) ?? context.notFound()
      );
    });

  get("/.well-known/webfinger", ({ req }, account) => {
    const resource = req.query("resource") ?? invalid("give a resource.");
    const found = ids.all.map((it) => webFinger(it, account, profile.handles(), resource)).find(Boolean);
    return answer(found && JSON.stringify(found), JRD_TYPE);
  });
  get("/.well-known/nodeinfo", () => answer(JSON.stringify(nodeInfoLinks(siteUrl)), JRD_TYPE));
  get(SERVICE_ROUTES.nodeInfo, () => answer(JSON.stringify(nodeInfo(published.total())), NODE_INFO_TYPE));

  const actorRoute = `${SERVICE_ROUTES.actors}/${ACTOR_NAME}`;
  get(actorRoute, (context, account) =>
    wantsPage(context)
      ? context.redirect(`${siteUrl}/`)
      : asObject(profile.document(account, askedIds(context))),
  );
  get(`${actorRoute}/:name`, async (context, account) => {
    const [name = "", asked] = [context.req.param("name"), askedIds(context)];
    return asObject(
      asked === ids
        ? await collections.named(name, account, context.req.query("cursor"))
        : emptyCollection(asked, name),
    );
  });

  get(`${SERVICE_ROUTES.notes}/:name`, async (context) => {
    const id = publicUrlOf(ids.siteUrls, context).href;
    const name = ids.parseNote(id);
    if (!name) return undefined;
    const state = notes.stateOf(name.identifier);
    const { returns } = state;
    if (name.returns < returns) return asObject({ id, type: "Tombstone" }, 410);
    const node = name.returns === returns ? published.statusWith(name.identifier) : undefined;
    if (!node) return asObject(await privateAccess.noteFor(context, name.identifier));
    return wantsPage(context)
      ? context.redirect(node["@id"])
      : asObject(await notes.note(node, state, ids.of(id)));
  });
  get(`${SERVICE_ROUTES.quotes}/:key`, (context) =>
    asObject(quotes.authorization(context.req.param("key") ?? "", askedIds(context))),
  );

  // The web server sends the home page and permalinks here when they are asked for as objects.
  get("*", async (context, account) => {
    const { href, search } = publicUrlOf(ids.siteUrls, context);
    const asked = askedIds(context);
    if (href.replace(/\/?(?:\?.*)?$/s, "") === asked.siteUrl)
      return asObject(profile.document(account, asked));
    const node = await published.statusNamed(href);
    // GoToSocial takes an object only from its id or its `url`, and an address with a query is neither.
    if (node && search) return context.redirect(notes.idOf(node.identifier));
    return node && asObject(await notes.note(node));
  });
}
