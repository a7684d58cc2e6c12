import { once } from "node:events";
import type { HttpBindings } from "@hono/node-server";
import type { Context, Hono } from "hono";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { isPrivate } from "../../../model/visibility";
import { Conflict, Refusal } from "../../core/errors";
import type { Compose, Idempotency, Posting } from "../../core/posting";
import type { ParentFinder } from "../../core/private/parent-finder";
import { hashOf } from "../../shared/hash";
import { logError } from "../../shared/log";
import type { LiveSite } from "../../site/live-site";
import type { StatusIndex } from "../../site/status-index";
import { requireScope, type Authenticator, type Caller } from "../auth/authenticator";
import { NEEDED } from "../auth/scopes";
import { admit } from "./admission";
import { newStatus } from "./create";
import { appOf, type PrivateEntries } from "./private";
import { replyOf, topicWarning, visibilityOf } from "./properties";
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
  parents: ParentFinder;
  privateEntries: PrivateEntries;
}

/** A key outlives the token or the cookie that it came with, since an app may sign in again before it retries. */
function idempotencyOf(caller: Caller, ownKey: string | undefined, fingerprint: string): Idempotency {
  const [app, key] = [appOf(caller), ownKey ?? fingerprint];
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

interface Created {
  url: string;
  isRepeat: boolean;
  isDraft?: boolean;
  warning?: string;
}

/** An answer takes the visibility of what it answers, unless the app names one. */
async function createPost(
  { site, posting, uploads, parents, privateEntries }: Needs,
  caller: Caller,
  properties: Properties,
  idempotency: Idempotency,
): Promise<Created> {
  const [chosen, replyTo] = [visibilityOf(properties), replyOf(properties)];
  const visibility = chosen ?? (replyTo ? (await parents.findKnown(replyTo)).visibility : "public");
  if (isPrivate(visibility)) {
    // The owner's app shows who will read a post, and with no choice it has shown "Public".
    if (!chosen && caller.kind === "browser")
      throw new Refusal(
        "mayAnswerPrivate",
        `${replyTo} is a private message. Nothing was posted. Choose a visibility.`,
      );
    const { markup = "plain" } = await site.read((branch) => branch.siteFields());
    const warning = chosen
      ? undefined
      : "it answers a private message, so it was sent in private, and is not on your site";
    return {
      ...(await privateEntries.create(caller, properties, { visibility, markup }, idempotency)),
      warning,
    };
  }
  privateEntries.ensureKeyUnused(idempotency);
  const compose: Compose = (branch) => newStatus(uploads, branch, caller, properties, visibility);
  const { status, isRepeat } = await posting.create(compose, idempotency);
  return {
    url: site.addressOf(status),
    isRepeat,
    isDraft: Boolean(status.draft),
    warning: topicWarning(properties),
  };
}

async function create(
  needs: Needs,
  context: Context,
  caller: Caller,
  properties: Properties,
): Promise<Response> {
  const idempotency = idempotencyOf(
    caller,
    context.req.header("Idempotency-Key"),
    await fingerprintOf(properties),
  );
  const { url, isRepeat, isDraft, warning } = await createPost(needs, caller, properties, idempotency);
  // Once this is answered, the same words again are a new post. They are not if the app has hung up meanwhile.
  const { outgoing } = context.env as HttpBindings;
  if (!idempotency.hasOwnKey && !context.req.raw.signal.aborted)
    once(outgoing, "finish")
      .then(() => needs.posting.forgetAttempt(idempotency))
      .catch(logError);
  if (isRepeat) context.header("Idempotent-Replayed", "true");
  return context.json({ url, warning }, isDraft ? 202 : 201, { Location: url });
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
  const { auth, posting, privateEntries } = needs;
  app.get(SERVICE_ROUTES.micropub, async (context) => {
    const query = new URL(context.req.url).searchParams;
    const caller = await auth.requireCaller(context, query.get("access_token"));
    return context.json(await answerQuery(needs, caller, query));
  });

  app.post(SERVICE_ROUTES.micropub, async (context) => {
    const [caller, request] = await admit(auth, context, () => readRequest(context));
    requireScope(caller, NEEDED[request.action]);
    if (request.action === "create") return create(needs, context, caller, request.properties);
    const privatePost = privateEntries.find(caller, request.url);
    const isErased = !privatePost && request.url.startsWith(`${needs.site.url}${SERVICE_ROUTES.notes}/`);
    if (isErased && expectedRevision(context) !== undefined) throw new Conflict(undefined);
    if (request.action === "update") {
      if (!privatePost) return update(needs, context, caller, request);
      await privateEntries.update(caller, privatePost, request.operations, expectedRevision(context));
      return context.json({ url: privatePost.post.url });
    }
    if (request.action === "undelete") await posting.undelete(request.url);
    else if (privatePost) privateEntries.delete(privatePost, expectedRevision(context));
    else await posting.delete(request.url, { revision: expectedRevision(context) });
    return context.body(null, 204);
  });
}
