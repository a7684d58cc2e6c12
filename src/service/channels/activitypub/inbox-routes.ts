import type { Context, Hono } from "hono";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { OverflowKind, Overflows } from "../../core/overflows";
import { BODY_LIMITS, readBody } from "../../http/body";
import { HttpError, invalid } from "../../http/http-error";
import { publicUrlOf } from "../../http/public-url";
import { RateLimit } from "../../http/rate-limit";
import type { PublishedSite } from "../../site/published-site";
import { ACTOR_NAME } from "./ids";
import { notSigned, overflowKindOf, type Inbox } from "./inbox";
import { parseObject } from "./json";
import { proofOf } from "./signatures";

/** From one address. Each kind has its own allowance, so that a server's likes never use up that of its replies. */
const MAX_PER_MINUTE: Record<OverflowKind, number> = {
  reaction: 6000,
  reply: 1200,
  message: 1200,
  other: 1200,
};

/** In requests. A forged activity can make us fetch any address that it names, so few of those are allowed. */
const COST_OF_FAILURE = 20;

export function addInboxRoutes(
  app: Hono,
  siteUrls: readonly string[],
  published: PublishedSite,
  inbox: Inbox,
  overflows: Overflows,
): void {
  const limits = new Map(
    (Object.entries(MAX_PER_MINUTE) as [OverflowKind, number][]).map(([kind, perMinute]) => [
      kind,
      new RateLimit({ perMinute, onRefusal: () => overflows.record(kind) }),
    ]),
  );
  // What kind an activity is shows only in its body.
  const reading = new RateLimit({ perMinute: Infinity, onRefusal: () => overflows.record("other") });

  const receive = async (context: Context): Promise<Response> => {
    if (!published.account()) return context.notFound();
    const body = await reading.run(context, () => readBody(context, BODY_LIMITS.activity));
    const activity = parseObject(body.toString()) ?? invalid("the body is no activity.");
    const limit = limits.get(overflowKindOf(activity));
    await limit?.run(context, async () => {
      const url = publicUrlOf(siteUrls, context);
      // The sender has signed the public host, whatever a proxy has made of that header.
      const proof = await proofOf({
        method: "POST",
        url,
        headers: { ...context.req.header(), host: url.host },
        body,
      });
      if (!proof) throw notSigned();
      await inbox.receive(activity, proof).catch((error: unknown) => {
        if (error instanceof HttpError) limit.charge(context, COST_OF_FAILURE);
        throw error;
      });
    });
    return context.body(null, 202);
  };
  for (const route of [SERVICE_ROUTES.inbox, `${SERVICE_ROUTES.actors}/${ACTOR_NAME}/inbox`])
    app.post(route, receive);
}
