import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { OwnPost } from "../../../service/wire/own-posts";
import { word } from "../page";
import { Explained, Refused } from "../service/failures";
import { itemIfThere, send, upload } from "../service/micropub";
import { keptFile } from "./keeping";
import { prepared } from "./pictures";
import { valueOf } from "./properties";
import { changes, editingOf, newKey, propertiesOf, visibilityOf, type Sheet } from "./sheet";
import { mediumLabel } from "./summary";

/** The server keeps an upload for some days longer. */
const UPLOAD_LASTS = 86_400_000;

async function uploadPictures({ pictures }: Sheet, save: () => void): Promise<void> {
  for (const picture of pictures) {
    if (!picture.key || Date.now() - (picture.uploaded ?? 0) < UPLOAD_LASTS) continue;
    const file = await keptFile(picture.key);
    if (!file) throw new Explained(word("fileLost", { name: picture.fileName ?? mediumLabel(picture) }));
    const [original, versions] = (picture.kind ?? "photo") === "photo" ? await prepared(file) : [file, []];
    picture.url = await upload(original, versions, picture.fileName);
    picture.uploaded = Date.now();
    save();
  }
}

export interface Delivered {
  url: string;
  isDraft: boolean;
  /** Of another text of this sheet, which arrived though no answer came. */
  earlier?: OwnPost;
}

async function sendSheet(sheet: Sheet, save: () => void): Promise<Delivered> {
  const [{ key, editing, sent }, properties] = [sheet, propertiesOf(sheet)];
  const zone = { "mp-utc-offset": [String(-new Date().getTimezoneOffset())] };
  // Whether it is a draft is always said, and never left to what the server has.
  const replace = changes({ ...editing?.start, "post-status": undefined }, properties);
  sheet.sent = {
    texts: [...new Set([...(sent?.texts ?? []), sheet.fields.content.trim()])],
    pictures: [...new Set([...(sent?.pictures ?? []), ...sheet.pictures.flatMap((it) => it.key ?? [])])],
  };
  // The server may have these now, so a later try must send them even if they are changed back.
  for (const name of Object.keys(changes(editing?.start ?? {}, properties))) delete editing?.start[name];
  save();
  const url = editing
    ? await send(
        { action: "update", url: editing.url, replace: { ...replace, ...zone } },
        { key, revision: editing.revision ?? "" },
      )
    : await send({ type: ["h-entry"], properties: { ...properties, ...zone } }, { key });
  return { url, isDraft: url.includes(`${SERVICE_ROUTES.drafts}/`) };
}

/**
 * Whether the sheet may replace what an earlier try has left on the server. A new post does so only if it still
 * holds all of that, since the owner may have gone on to write something else.
 */
function mayReplace(
  { fields, pictures, isDraft, visibility, editing }: Sheet,
  sent: Sheet["sent"],
  earlier: OwnPost,
): boolean {
  const [text, now] = [valueOf(earlier.properties.content?.[0]), fields.content.trim()];
  if (!sent?.texts.includes(text)) return false;
  if (editing) return true;
  if ((visibility ?? "public") !== visibilityOf(earlier)) return false;
  const goesOn = now.startsWith(text) && !/^[\p{L}\p{N}]{2}/u.test(now.slice(text.length - 1));
  const keepsPictures = sent.pictures.every((key) => pictures.some((it) => it.key === key));
  return goesOn && keepsPictures && !(isDraft && !earlier["status-git"].draft);
}

/** Sends a sheet. It may be called again after any failure, whatever has been changed on the sheet meanwhile. */
export async function deliver(sheet: Sheet, save: () => void): Promise<Delivered> {
  await uploadPictures(sheet, save);
  const { sent, editing } = sheet;
  try {
    return await sendSheet(sheet, save);
  } catch (error) {
    const { error: code, url, revision } = error instanceof Refused ? error.details : {};
    if (code !== "gone" && code !== "idempotency_key_reused") throw error;
    const earlier = url ? await itemIfThere(url) : undefined;
    const replaces =
      earlier?.["status-git"].revision === revision && earlier && mayReplace(sheet, sent, earlier);
    if (replaces) sheet.editing = editingOf(earlier, editing?.start ?? {});
    Object.assign(sheet, { key: newKey(), sent: undefined });
    save();
    if (!earlier) throw new Explained(word("arrivedAndDeleted"));
    return { ...(await sendSheet(sheet, save)), earlier: sent && !sheet.editing ? earlier : undefined };
  }
}
