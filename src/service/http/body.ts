import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import { readAtMost } from "../../files/read-at-most";
import { describeSize } from "../../model/tree";
import { invalid, HttpError } from "./http-error";

const MIB = 1 << 20;
/** In bytes. A form spells each byte of a text in up to three. */
export const BODY_LIMITS = { small: 64 * 1024, activity: MIB / 4, text: 4 * MIB, files: 50 * MIB };

export function mediaTypeOf(context: Context): string {
  return (context.req.header("Content-Type") ?? "").replace(/;.*/s, "").trim().toLowerCase();
}

/** One that says it is too large is not read at all, and one that does not say is dropped as it passes the limit. */
export async function readBody(context: Context, limit: number): Promise<Buffer> {
  const tooLarge = (): HttpError =>
    new HttpError(413, "invalid_request", `the request is over the limit of ${describeSize(limit)}.`, {
      Connection: "close",
    });
  if (Number(context.req.header("Content-Length")) > limit) throw tooLarge();
  // Node's own stream, as a web stream around it costs more than a small request does.
  const { incoming } = context.env as HttpBindings;
  // Destroying the stream would cut the connection before the answer is sent.
  const body = await readAtMost(incoming.iterator({ destroyOnReturn: false }), limit);
  if (!body) throw tooLarge();
  return body;
}

export async function readForm(context: Context, limit = BODY_LIMITS.small): Promise<FormData> {
  const body = new Uint8Array(await readBody(context, limit));
  const headers = {
    "Content-Type": context.req.header("Content-Type") ?? "application/x-www-form-urlencoded",
  };
  return new Response(body, { headers })
    .formData()
    .catch(() => invalid("the body is no form that can be read. Check its Content-Type."));
}

export function fieldOf(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === "string" ? value : "";
}
