import type { Context } from "hono";
import * as z from "zod/mini";
import { quoted } from "../../../model/problem";
import { hashOf } from "../../shared/hash";
import { BODY_LIMITS, mediaTypeOf, readBody, readForm } from "../../http/body";
import { invalid, HttpError } from "../../http/http-error";

/** Each value is JSON, or a `File`. */
export type Properties = ReadonlyMap<string, readonly unknown[]>;

export interface Operations {
  replace: Properties;
  add: Properties;
  /** A property with no values here goes altogether. */
  remove: ReadonlyMap<string, readonly unknown[] | undefined>;
}

export type MicropubRequest = { token: unknown } & (
  | { action: "create"; properties: Properties }
  | { action: "update"; url: string; operations: Operations }
  | { action: "delete" | "undelete"; url: string }
);

const JsonObject = z.record(z.string(), z.unknown());
const DEEPEST = 30;

function entriesOf(value: unknown, what: string): [string, unknown][] {
  return Object.entries(JsonObject.safeParse(value ?? {}).data ?? invalid(`${what} must be an object.`));
}

function listsOf(value: unknown, what: string): Map<string, unknown[]> {
  return new Map(
    entriesOf(value, what).map(([name, values]) => [
      name,
      Array.isArray(values) ? (values as unknown[]) : invalid(`${quoted(name)} in ${what} must be a list.`),
    ]),
  );
}

function operationsOf({ replace, add, delete: remove }: Record<string, unknown>): Operations {
  if ((replace ?? add ?? remove) === undefined) invalid("an update is JSON, with replace, add or delete.");
  const names = z.array(z.string()).safeParse(remove).data;
  return {
    replace: listsOf(replace, "replace"),
    add: listsOf(add, "add"),
    remove: names ? new Map(names.map((name) => [name, undefined])) : listsOf(remove, "delete"),
  };
}

function requestOf(
  fields: Record<string, unknown>,
  type: unknown,
  properties: () => Properties,
): MicropubRequest {
  const { action = "create", url, access_token: token } = fields;
  if (action === "create") {
    if (type !== "h-entry") invalid("only an h-entry can be posted.");
    return { token, action, properties: properties() };
  }
  if (action !== "update" && action !== "delete" && action !== "undelete")
    return invalid("the action must be update, delete or undelete.");
  if (typeof url !== "string") return invalid("give the url of the status.");
  return action === "update"
    ? { token, action, url, operations: operationsOf(fields) }
    : { token, action, url };
}

function isTooDeep(value: unknown, depth = 0): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    (depth > DEEPEST || Object.values(value).some((it) => isTooDeep(it, depth + 1)))
  );
}

function fromJson(bytes: Buffer): MicropubRequest {
  let json: unknown;
  try {
    json = JSON.parse(bytes.toString().replace(/^\uFEFF/, ""));
  } catch {
    invalid("the body is not valid JSON.");
  }
  if (isTooDeep(json)) invalid("the body is nested too deeply.");
  const fields = Object.fromEntries(entriesOf(json, "the body"));
  // Apps put commands both beside the properties and among them, and do not always make lists.
  const given = (): [string, unknown][] => [
    ...Object.entries(fields).filter(([name]) => name.startsWith("mp-")),
    ...entriesOf(fields.properties, "properties"),
  ];
  return requestOf(
    fields,
    [fields.type ?? "h-entry"].flat()[0],
    () => new Map(given().map(([name, value]) => [name, [value].flat()])),
  );
}

function fromForm(form: FormData): MicropubRequest {
  const properties = new Map<string, unknown[]>();
  for (const [field, value] of form) {
    // A form's file field that was left empty.
    if (typeof value !== "string" && value.size === 0 && value.name === "") continue;
    const [name, item] =
      field === "content[html]" ? ["content", { html: value }] : [field.replace(/\[\d*\]$/, ""), value];
    if (!properties.get(name)?.push(item)) properties.set(name, [item]);
  }
  const [action, url, token, h = "entry"] = ["action", "url", "access_token", "h"].map(
    (name) => properties.get(name)?.[0],
  );
  for (const name of ["action", "h"]) properties.delete(name);
  return requestOf({ action, url, access_token: token }, typeof h === "string" && `h-${h}`, () => properties);
}

export function isMultipart(context: Context): boolean {
  return mediaTypeOf(context) === "multipart/form-data";
}

export async function readRequest(context: Context): Promise<MicropubRequest> {
  const type = mediaTypeOf(context);
  if (type === "application/json") return fromJson(await readBody(context, BODY_LIMITS.text));
  if (isMultipart(context)) return fromForm(await readForm(context, BODY_LIMITS.files));
  if (type === "application/x-www-form-urlencoded" || type === "")
    return fromForm(await readForm(context, BODY_LIMITS.text));
  throw new HttpError(415, "invalid_request", "send JSON, a form or multipart data.");
}

/** The same for a request that is sent again, whatever its multipart boundary, its token or the phone's zone. */
export async function fingerprintOf(properties: Properties): Promise<string> {
  const digest = async (value: unknown): Promise<unknown> =>
    value instanceof Blob ? hashOf(new Uint8Array(await value.arrayBuffer())) : value;
  const entries = await Promise.all(
    [...properties]
      .filter(([name]) => name !== "access_token" && name !== "mp-utc-offset")
      .map(async ([name, values]) => [name, await Promise.all(values.map(digest))]),
  );
  return hashOf(JSON.stringify(entries));
}

export async function updateFingerprint(url: string, { replace, add, remove }: Operations): Promise<string> {
  return hashOf(JSON.stringify([url, await fingerprintOf(replace), [...add], [...remove]]));
}
