import { isDeepStrictEqual } from "node:util";
import type { Status } from "../../../model/status";
import { nameOf } from "../../../model/tree";
import type { LiveSite } from "../../site/live-site";
import { MEDIA_PROPERTIES } from "./properties";
import type { Operations, Properties } from "./request";
import { attachmentAddress } from "./source";

/** A photo is the same with its description or without. */
function isSameValue(a: unknown, b: unknown): boolean {
  const bare = (it: unknown): unknown =>
    typeof it === "object" && it !== null && "value" in it ? it.value : it;
  return isDeepStrictEqual(bare(a), bare(b));
}

export function applied(source: Properties, { replace, add, remove }: Operations): Properties {
  const result = new Map([...source, ...replace]);
  for (const [name, values] of add) {
    const present = result.get(name) ?? [];
    result.set(name, [
      ...present,
      ...values.filter((value) => !present.some((it) => isSameValue(it, value))),
    ]);
  }
  for (const [name, values] of remove)
    result.set(
      name,
      (result.get(name) ?? []).filter((it) => values && !values.some((value) => isSameValue(it, value))),
    );
  return result;
}

/**
 * An app may have read the status before it was published or moved, when its attachments had other addresses.
 * Their names, which are hashes of their content, stay the same.
 */
export function withPresentAddresses(site: LiveSite, status: Status, operations: Operations): Operations {
  const addresses = status.attachments.map((it) => attachmentAddress(site, status, it));
  const present = (value: unknown): unknown => {
    if (typeof value === "object" && value !== null && "value" in value)
      return { ...value, value: present(value.value) };
    if (typeof value !== "string" || !value.startsWith(`${site.url}/`)) return value;
    return addresses.find((it) => nameOf(it) === nameOf(value)) ?? value;
  };
  const mended = <Values extends readonly unknown[] | undefined>(
    properties: ReadonlyMap<string, Values>,
  ): Map<string, Values> =>
    new Map(
      [...properties].map(([name, values]) => [
        name,
        MEDIA_PROPERTIES.some((it) => it === name) ? (values?.map(present) as Values) : values,
      ]),
    );
  const { replace, add, remove } = operations;
  return { replace: mended(replace), add: mended(add), remove: mended(remove) };
}
