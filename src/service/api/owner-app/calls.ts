import type { Context, Hono } from "hono";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { BODY_LIMITS, readBody } from "../../http/body";
import { invalid } from "../../http/http-error";
import { SECOND } from "../../shared/durations";
import { withTimeout } from "../../shared/with-timeout";
import type { Actions, Queries } from "../../wire/app-calls";
import { PROOF_HEADER } from "../../wire/headers";
import type { Authenticator } from "../auth/authenticator";
import type { Handler, Handlers } from "./handler";
import { inboxCalls, type InboxNeeds } from "./inbox-calls";
import { ownPostCalls, type OwnPostNeeds } from "./own-post-calls";
import { peopleCalls, type PeopleNeeds } from "./people-calls";
import { readingCalls, type ReadingNeeds } from "./reading-calls";
import { settingsCalls, type SettingsNeeds } from "./settings-calls";

type Needs = ReadingNeeds & PeopleNeeds & InboxNeeds & OwnPostNeeds & SettingsNeeds & { auth: Authenticator };

/** A list should hold what has just been posted, but the first index of a large site takes minutes. */
const INDEX_PATIENCE = SECOND;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return invalid("the input is not JSON.");
  }
}

/** For the owner's app alone. Every call needs a signed-in browser and its proof, and no token opens any. */
export function addAppCalls(app: Hono, needs: Needs): void {
  const handlers: Handlers<keyof Queries | keyof Actions> = {
    ...readingCalls(needs),
    ...peopleCalls(needs),
    ...inboxCalls(needs),
    ...ownPostCalls(needs),
    ...settingsCalls(needs),
  };
  const byName = new Map(Object.entries(handlers) as [string, Handler<unknown, unknown>][]);

  app.on(["GET", "POST"], `${SERVICE_ROUTES.app}/:name`, async (context: Context) => {
    const { req } = context;
    const browser = await needs.auth.provenBrowser(context, req.header(PROOF_HEADER));
    const handler = byName.get(req.param("name") ?? "");
    if (!handler) return context.notFound();
    const json =
      req.method === "POST" ? (await readBody(context, BODY_LIMITS.activity)).toString() : req.query("input");
    const { data, error } = handler.input.safeParse(parseJson(json ?? "{}"));
    if (error) invalid(`the input's ${error.issues[0]?.path.join(".") || "shape"} is not valid.`);
    await withTimeout(needs.index.update(), INDEX_PATIENCE).catch(() => undefined);
    return context.json((await handler.run(data, browser)) as object);
  });
}
