import * as z from "zod/mini";
import { isWebAddress, LINK_MARKUP, percentDecoded } from "../../model/links";
import { parseUrl } from "../../model/parse-url";
import { messageOf, quoted, UserError } from "../../model/problem";
import type { ProfileField } from "../../model/site";
import { jsonValue } from "../json-records";
import { lenient, lineOf, optionalText, parsed, type ForeignProfile, type ImportContext } from "../post";
import { relinkedPassage } from "./links";

const MAX_ACTOR_BYTES = 1 << 20;

const Picture = lenient(z.object({ url: z.string() }));
const Named = lenient(z.object({ type: optionalText, name: optionalText, value: optionalText }));
const Actor = z.object({
  id: optionalText,
  preferredUsername: optionalText,
  name: optionalText,
  summary: optionalText,
  icon: Picture,
  image: Picture,
  attachment: lenient(z.array(Named)),
  tag: lenient(z.array(Named)),
  manuallyApprovesFollowers: lenient(z.boolean()),
  indexable: lenient(z.boolean()),
});
type Actor = z.infer<typeof Actor>;

function linkText(_: string, url: string, label?: string): string {
  if (!label) return url;
  // A mention shows only its name, which means nothing away from its link.
  if (/^@[^\s@]+$/.test(label)) return `${label}@${parseUrl(url)?.host}`;
  if (label.startsWith("@")) return label;
  return url.includes(label) ? url : `${label} (${url})`;
}

/** A profile's texts are one plain line each. A line that is no sentence is parted from the next by a dot. */
function plainLineOf(html: string | undefined): string | undefined {
  const { plain } = relinkedPassage(html ?? "", undefined, () => undefined);
  const text = plain.replace(LINK_MARKUP, linkText);
  return lineOf(text.replace(/(?<![\p{Term}…\s])\n+/gu, " · "));
}

/** The pictures of custom emoji are not in the archive. */
function withoutCustomEmoji(text: string | undefined, { tag = [] }: Actor): string | undefined {
  const codes = new Set(tag.flatMap((it) => (it?.type === "Emoji" ? it.name : [])));
  return lineOf(text?.replace(/ ?(:\w+:)/g, (whole, code: string) => (codes.has(code) ? "" : whole)));
}

function fieldsOf(actor: Actor, { findings }: ImportContext): ProfileField[] | undefined {
  const fields = (actor.attachment ?? []).flatMap((it) => {
    if (it?.type !== "PropertyValue") return [];
    const [name, value] = [withoutCustomEmoji(it.name, actor) ?? lineOf(it.name), plainLineOf(it.value)];
    if (name && value) return { name, value };
    if (name ?? value)
      findings.cautions.add(
        `the profile's field ${quoted(name ?? value ?? "")} was left out, as it has no ${name ? "value" : "name"}.`,
      );
    return [];
  });
  return fields.length > 0 ? fields : undefined;
}

async function readActor({ container }: ImportContext, name: string): Promise<Actor> {
  const bytes = await container.readText(name, MAX_ACTOR_BYTES);
  try {
    return parsed(Actor, jsonValue(bytes));
  } catch {
    throw new UserError(`${name} is not valid JSON, or is no object`);
  }
}

/** Reads the `actor.json` in `folder`. A damaged one costs no post. */
export async function readProfile(
  reading: ImportContext,
  folder: string,
): Promise<ForeignProfile | undefined> {
  const name = `${folder}actor.json`;
  if (reading.container.sizeOf(name) === undefined) return undefined;
  const fileOf = (picture: Actor["icon"]): string | undefined =>
    picture &&
    (isWebAddress(picture.url) ? picture.url : folder + percentDecoded(picture.url.replace(/^\.?\//, "")));
  try {
    const actor = await readActor(reading, name);
    return {
      name: withoutCustomEmoji(actor.name, actor) ?? lineOf(actor.preferredUsername),
      description: plainLineOf(actor.summary),
      fields: fieldsOf(actor, reading),
      avatar: fileOf(actor.icon),
      header: fileOf(actor.image),
      account:
        actor.id && isWebAddress(actor.id)
          ? {
              id: actor.id,
              handle: lineOf(actor.preferredUsername),
              approveFollowers: actor.manuallyApprovesFollowers,
              indexable: actor.indexable,
            }
          : undefined,
    };
  } catch (error) {
    reading.findings.cautions.add(`the profile was not imported: ${messageOf(error)}. Get a new export.`);
    return undefined;
  }
}
