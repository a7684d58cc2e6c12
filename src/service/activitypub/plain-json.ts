const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
const LISTS = new Set(["to", "cc", "tag", "attachment", "alsoKnownAs", "orderedItems"]);

/** JSON-LD drops the brackets around one value, and shortens the public's name. Many servers read neither. */
export function plainJson(document: unknown): string {
  const { "@context": context, ...rest } = document as Record<string, unknown>;
  const plain = JSON.stringify(rest, (key, value: unknown) =>
    LISTS.has(key) ? [value].flat().map((it) => (it === "as:Public" ? PUBLIC : it)) : value,
  );
  return JSON.stringify({ "@context": context, ...(JSON.parse(plain) as object) });
}
