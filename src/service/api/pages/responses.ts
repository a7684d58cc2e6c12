import type { Context, Hono } from "hono";
import { DECISIONS } from "../../../model/listed-response";
import { PROOF_HEADER, SERVICE_ROUTES } from "../../../model/service-routes";
import { fieldOf, readForm } from "../../http/body";
import { invalid } from "../../http/http-error";
import type { Service } from "../../service";
import { decide, listResponses } from "../../responses/decisions";

/** For the writing page alone. No app's token reads a private reply. */
export function addResponses(app: Hono, service: Service): void {
  const admit = (context: Context): Promise<unknown> =>
    service.gate.provenBrowser(context, context.req.header(PROOF_HEADER));
  app.get(SERVICE_ROUTES.responses, async (context) => {
    await admit(context);
    return context.json(await listResponses(service, "waiting"));
  });
  app.post(SERVICE_ROUTES.responses, async (context) => {
    await admit(context);
    const form = await readForm(context);
    const decision =
      DECISIONS.find((it) => it === fieldOf(form, "decision")) ?? invalid("that is no decision.");
    await decide(service, decision, [fieldOf(form, "id")]);
    return context.body(null, 204);
  });
}
