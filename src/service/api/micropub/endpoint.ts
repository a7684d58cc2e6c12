import type { HttpBindings } from "@hono/node-server";
import type { Context, Hono } from "hono";
import { deleteStatuses } from "../../../author/statuses/delete";
import type { ObjectWriter } from "../../../author/git/object-writer";
import { deletedAs, undeleteStatus } from "../../../author/statuses/undelete";
import { statusRoute } from "../../../model/routes";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Status } from "../../../model/status";
import { requireScope, type Caller } from "../auth/authenticator";
import type { LiveSite } from "../../site/live-site";
import { invalid } from "../../http/http-error";
import { NEEDED } from "../auth/scopes";
import type { Service } from "../../service";
import { admit } from "./admission";
import { repeatable } from "../../micropub/attempts";
import { commitEntry } from "./create";
import { topicWarning } from "./properties";
import { answerQuery } from "./query";
import { fingerprintOf, readRequest, updateFingerprint, type Properties } from "./request";
import { requireRevision } from "../../micropub/revision";
import { statusIfThere, targetOf } from "./source";
import { commitUpdate, type Update } from "./update";

function expectedRevision({ req }: Context): string | undefined {
  const written = req.header("If-Match")?.trim();
  return written === "*" ? undefined : written?.replace(/^(?:W\/)?"(.*)"$/s, "$1");
}

async function create(
  service: Service,
  context: Context,
  caller: Caller,
  properties: Properties,
): Promise<Response> {
  const { site, attempts } = service;
  const attempt = repeatable(caller, context.req.header("Idempotency-Key"), await fingerprintOf(properties));
  const { status, isRepeat } = await commitEntry(service, caller, properties, attempt);
  await site.publish(status);
  // Once this is answered, the same words again are a new post. They are not if the app has hung up meanwhile.
  const { outgoing } = context.env as HttpBindings;
  if (!attempt.hasOwnKey && !context.req.raw.signal.aborted)
    outgoing.once("finish", () => attempts.forget(attempt));
  if (isRepeat) context.header("Idempotent-Replayed", "true");
  const url = site.addressOf(status);
  return context.json({ url, warning: topicWarning(properties) }, status.draft ? 202 : 201, {
    Location: url,
  });
}

async function update(
  service: Service,
  context: Context,
  caller: Caller,
  request: Update,
): Promise<Response> {
  const { site } = service;
  const key = context.req.header("Idempotency-Key");
  const fingerprint = await updateFingerprint(request.url, request.operations);
  const attempt = key === undefined ? undefined : repeatable(caller, `update ${key}`, fingerprint);
  const revision = expectedRevision(context);
  const [old, status] = await commitUpdate(service, caller, { ...request, revision, attempt });
  await site.publish(status);
  const address = site.addressOf(status);
  const answer = { url: address, warning: topicWarning(request.operations.replace) };
  return address === site.addressOf(old)
    ? context.json(answer)
    : context.json(answer, 201, { Location: address });
}

async function restore(site: LiveSite, writer: ObjectWriter, url: string): Promise<Status> {
  const target = targetOf(site, url);
  const present = await statusIfThere(writer.branch, target);
  if (present) return present;
  for await (const deleted of deletedAs(writer.branch, target.id)) {
    const { status } = deleted;
    if (
      target.route &&
      (status.draft || ![statusRoute(status), ...(status.movedFrom ?? [])].includes(target.route))
    )
      continue;
    await undeleteStatus(writer, deleted);
    return status;
  }
  return invalid(`no status at ${url} was deleted lately.`);
}

export function addMicropub(app: Hono, service: Service): void {
  const { site, gate } = service;
  app.get(SERVICE_ROUTES.micropub, async (context) => {
    const query = new URL(context.req.url).searchParams;
    const caller = await gate.requireCaller(context, query.get("access_token"));
    return context.json(await answerQuery(site, caller, query));
  });

  app.post(SERVICE_ROUTES.micropub, async (context) => {
    const [caller, request] = await admit(gate, context, () => readRequest(context));
    requireScope(caller, NEEDED[request.action]);
    if (request.action === "create") return create(service, context, caller, request.properties);
    if (request.action === "update") return update(service, context, caller, request);
    const { url } = request;
    if (request.action === "undelete")
      await site.publish(await site.commit((writer) => restore(site, writer, url)));
    else
      await site
        .commit(async (writer) => {
          const status =
            (await statusIfThere(writer.branch, targetOf(site, url))) ??
            invalid(`there is no status at ${url}.`);
          requireRevision(status, expectedRevision(context));
          await deleteStatuses(writer, [status]);
        })
        .then(() => site.publish());
    return context.body(null, 204);
  });
}
