import type { Context } from "hono";
import { cleanText } from "../../../model/decode";
import { BODY_LIMITS, mediaTypeOf, readBody } from "../../http/body";
import { invalid } from "../../http/http-error";

type Pair = [name: string, value: string | File];

const MAX_DEPTH = 4;

/** Spells JSON as a form would, such as `media_attributes[0][id]`. */
function pairsOf(value: unknown, name = "", depth = 0): Pair[] {
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean")
    return [[name, String(value)]];
  if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return [];
  return Object.entries(value).flatMap(([key, it]) => pairsOf(it, name ? `${name}[${key}]` : key, depth + 1));
}

async function pairsInBody(context: Context, limit: number): Promise<Pair[]> {
  const type = mediaTypeOf(context);
  const body = await readBody(
    context,
    type === "multipart/form-data" ? limit : Math.min(limit, BODY_LIMITS.text),
  );
  if (body.length === 0) return [];
  try {
    if (type === "multipart/form-data") {
      const headers = { "Content-Type": context.req.header("Content-Type") ?? "" };
      return [...(await new Response(new Uint8Array(body), { headers }).formData())];
    }
    // Some apps send no Content-Type, and no form starts with a brace.
    const text = body.toString();
    return type.endsWith("json") || /^\s*\{/.test(text)
      ? pairsOf(JSON.parse(text))
      : [...new URLSearchParams(text)];
  } catch {
    return invalid("the body cannot be read. Send a form, JSON or multipart data.");
  }
}

/** A request's query and body as one, however the body is encoded. */
export class Parameters {
  private constructor(private readonly pairs: readonly Pair[]) {}

  static async of(context: Context, limit: number): Promise<Parameters> {
    const query = [...new URL(context.req.url).searchParams];
    const hasBody = !["GET", "HEAD"].includes(context.req.method);
    return new Parameters([...query, ...(hasBody ? await pairsInBody(context, limit) : [])]);
  }

  /** Whether there is such a value, or any part of one. */
  has(name: string): boolean {
    return this.pairs.some(([key]) => key === name || key.startsWith(`${name}[`));
  }

  /** Empty if it is absent. */
  text(name: string): string {
    const value = this.pairs.findLast(([key]) => key === name)?.[1];
    return typeof value === "string" ? cleanText(value) : "";
  }

  flag(name: string): boolean {
    return !/^(?:|0|f|false|off)$/i.test(this.text(name));
  }

  count(name: string, usual: number, highest: number): number {
    return Math.min(/^\d+$/.test(this.text(name)) ? Number(this.text(name)) : usual, highest);
  }

  file(name: string): File | undefined {
    const value = this.pairs.findLast(([key]) => key === name)?.[1];
    return typeof value === "string" || value?.size === 0 ? undefined : value;
  }

  list(name: string): string[] {
    const isItem = (key: string): boolean =>
      key.startsWith(name) && /^(?:\[\d*\])?$/.test(key.slice(name.length));
    return this.pairs.flatMap(([key, value]) =>
      isItem(key) && typeof value === "string" && value !== "" ? value : [],
    );
  }

  /** Reads `name[0][key]`, and `name[][key]`, in which a key that comes again starts the next record. */
  records(name: string): Map<string, string>[] {
    const records = new Map<string, Map<string, string>>();
    let unnumbered = 0;
    for (const [key, value] of this.pairs) {
      const [, number, field] =
        (key.startsWith(name) && /^\[(\d*)\]\[(\w+)\]$/.exec(key.slice(name.length))) || [];
      if (field === undefined || typeof value !== "string") continue;
      if (!number && records.get(`#${unnumbered}`)?.has(field)) unnumbered++;
      const place = number || `#${unnumbered}`;
      records.set(place, (records.get(place) ?? new Map<string, string>()).set(field, cleanText(value)));
    }
    return [...records.values()];
  }
}
