import type { HttpBindings } from "@hono/node-server";
import type { Context, Hono } from "hono";
import { deleteStatuses } from "../../author/delete";
import type { ObjectWriter } from "../../author/object-writer";
import { deletedAs, undeleteStatus } from "../../author/undelete";
import { statusRoute } from "../../model/routes";
import { SERVICE_ROUTES } from "../../model/service-routes";
import type { Status } from "../../model/status";
import { hashOf } from "../access";
import { requireScope, type Caller } from "../gate";
import type { LiveSite } from "../live-site";
import { invalid } from "../refusal";
import { NEEDED } from "../scopes";
import type { Service } from "../service";
import { admit } from "./admission";
import { commitEntry } from "./create";
import { answerQuery } from "./query";
import { fingerprintOf, readRequest, type Properties } from "./request";
import { statusAt, statusIfThere, targetOf } from "./source";
import { commitUpdate, type Update } from "./update";

async function create(
  service: Service,
  context: Context,
  caller: Caller,
  properties: Properties,
): Promise<Response> {
  const { site, attempts } = service;
  const ownKey = context.req.header("Idempotency-Key");
  const key = hashOf(caller.hash, ownKey ?? (await fingerprintOf(properties)));
  const { status, isRepeat } = await commitEntry(service, properties, key, caller.scopes.includes("create"));
  await site.publish(status);
  // Once this is answered, the same words again are a new post. They are not if the app has hung up meanwhile.
  const { outgoing } = context.env as HttpBindings;
  if (ownKey === undefined && !context.req.raw.signal.aborted)
    outgoing.once("finish", () => attempts.forget(key));
  if (isRepeat) context.header("Idempotent-Replayed", "true");
  const url = site.addressOf(status);
  return context.json({ url }, status.draft ? 202 : 201, { Location: url });
}

async function update(
  service: Service,
  context: Context,
  caller: Caller,
  request: Update,
): Promise<Response> {
  const { site } = service;
  const [old, status] = await commitUpdate(service, caller, request);
  await site.publish(status);
  const address = site.addressOf(status);
  return address === site.addressOf(old)
    ? context.json({ url: address })
    : context.json({ url: address }, 201, { Location: address });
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
        .commit(async (writer) => deleteStatuses(writer, [await statusAt(site, writer.branch, url)]))
        .then(() => site.publish());
    return context.body(null, 204);
  });
}
