import type { Context, Hono } from "hono";
import { DECISIONS } from "../../wire/listed-response";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { PROOF_HEADER, REFUSED_HEADER } from "../../wire/headers";
import type { Overflows } from "../../core/overflows";
import type { ResponseListing } from "../../core/responses/listing";
import type { Moderation } from "../../core/responses/moderation";
import { fieldOf, readForm } from "../../http/body";
import { invalid } from "../../http/http-error";
import type { Authenticator } from "../auth/authenticator";

/** Older ones come up as these are decided. Each has a card, and many likes would push all else off the page. */
const MAX_LISTED = { reactions: 10, others: 50 };

interface Needs {
  auth: Authenticator;
  listing: ResponseListing;
  moderation: Moderation;
  overflows: Overflows;
}

/** The list that the writing page had before it became the app, for a page that is still open. No app's token reads a private reply. */
export function addResponses(app: Hono, { auth, listing, moderation, overflows }: Needs): void {
  const authenticate = (context: Context): Promise<unknown> =>
    auth.provenBrowser(context, context.req.header(PROOF_HEADER));
  app.get(SERVICE_ROUTES.responses, async (context) => {
    await authenticate(context);
    context.header(
      REFUSED_HEADER,
      String([...overflows.recent().values()].reduce((sum, it) => sum + it.count, 0)),
    );
    return context.json(listing.newestWaiting(MAX_LISTED));
  });
  app.post(SERVICE_ROUTES.responses, async (context) => {
    await authenticate(context);
    const form = await readForm(context);
    const decision =
      DECISIONS.find((it) => it === fieldOf(form, "decision")) ?? invalid("that is no decision.");
    await moderation.decide(decision, [fieldOf(form, "id")]);
    return context.body(null, 204);
  });
}
