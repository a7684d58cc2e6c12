import { once } from "node:events";
import type { HttpBindings } from "@hono/node-server";
import type { Context, Hono } from "hono";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Idempotency, Posting } from "../../core/posting";
import { hashOf } from "../../shared/hash";
import { logError } from "../../shared/log";
import type { LiveSite } from "../../site/live-site";
import type { StatusIndex } from "../../site/status-index";
import { requireScope, type Authenticator, type Caller } from "../auth/authenticator";
import { NEEDED } from "../auth/scopes";
import { admit } from "./admission";
import { newStatus } from "./create";
import { topicWarning } from "./properties";
import { answerQuery } from "./query";
import { fingerprintOf, readRequest, updateFingerprint, type Operations, type Properties } from "./request";
import { changeFor } from "./update";
import type { UploadAddresses } from "./uploads";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
  posting: Posting;
  index: StatusIndex;
  uploads: UploadAddresses;
}

/** A key outlives the token or the cookie that it came with, since an app may sign in again before it retries. */
function idempotencyOf(caller: Caller, ownKey: string | undefined, fingerprint: string): Idempotency {
  const [app, key] = [caller.kind === "browser" ? "browser" : `app ${caller.name}`, ownKey ?? fingerprint];
  // Attempts of version 1 were stored by token.
  return {
    keys: [hashOf(app, "\n", key), hashOf(caller.hash, key)],
    fingerprint,
    hasOwnKey: ownKey !== undefined,
  };
}

function expectedRevision({ req }: Context): string | undefined {
  const written = req.header("If-Match")?.trim();
  return written === "*" ? undefined : written?.replace(/^(?:W\/)?"(.*)"$/s, "$1");
}

async function create(
  { site, posting, uploads }: Needs,
  context: Context,
  caller: Caller,
  properties: Properties,
): Promise<Response> {
  const idempotency = idempotencyOf(
    caller,
    context.req.header("Idempotency-Key"),
    await fingerprintOf(properties),
  );
  const { status, isRepeat } = await posting.create(
    (branch) => newStatus(uploads, branch, caller, properties),
    idempotency,
  );
  // Once this is answered, the same words again are a new post. They are not if the app has hung up meanwhile.
  const { outgoing } = context.env as HttpBindings;
  if (!idempotency.hasOwnKey && !context.req.raw.signal.aborted)
    once(outgoing, "finish")
      .then(() => posting.forgetAttempt(idempotency))
      .catch(logError);
  if (isRepeat) context.header("Idempotent-Replayed", "true");
  const url = site.addressOf(status);
  return context.json({ url, warning: topicWarning(properties) }, status.draft ? 202 : 201, {
    Location: url,
  });
}

async function update(
  { site, posting, uploads }: Needs,
  context: Context,
  caller: Caller,
  { url, operations }: { url: string; operations: Operations },
): Promise<Response> {
  const key = context.req.header("Idempotency-Key");
  const idempotency =
    key === undefined
      ? undefined
      : idempotencyOf(caller, `update ${key}`, await updateFingerprint(url, operations));
  const { old, status } = await posting.update(
    url,
    (found, branch) => changeFor({ site, uploads, branch, caller }, found, operations),
    { idempotency, revision: expectedRevision(context) },
  );
  const address = site.addressOf(status);
  const answer = { url: address, warning: topicWarning(operations.replace) };
  return address === site.addressOf(old)
    ? context.json(answer)
    : context.json(answer, 201, { Location: address });
}

export function addMicropub(app: Hono, needs: Needs): void {
  const { site, auth, posting, index } = needs;
  app.get(SERVICE_ROUTES.micropub, async (context) => {
    const query = new URL(context.req.url).searchParams;
    const caller = await auth.requireCaller(context, query.get("access_token"));
    return context.json(await answerQuery(site, index, caller, query));
  });

  app.post(SERVICE_ROUTES.micropub, async (context) => {
    const [caller, request] = await admit(auth, context, () => readRequest(context));
    requireScope(caller, NEEDED[request.action]);
    if (request.action === "create") return create(needs, context, caller, request.properties);
    if (request.action === "update") return update(needs, context, caller, request);
    if (request.action === "undelete") await posting.undelete(request.url);
    else await posting.delete(request.url, { revision: expectedRevision(context) });
    return context.body(null, 204);
  });
}
