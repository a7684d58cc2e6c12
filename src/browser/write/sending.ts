import { SERVICE_ROUTES } from "../../model/service-routes";
import { send, upload, urlIn, type Properties } from "./api";
import { keptFile } from "./keeping";
import { word } from "./page";
import { prepared } from "./pictures";
import { propertiesOf, type Sheet } from "./sheet";

/** The server keeps an upload for some days longer. */
const UPLOAD_LASTS = 86_400_000;

async function uploadPictures({ pictures }: Sheet, save: () => void): Promise<void> {
  for (const picture of pictures) {
    if (!picture.key || Date.now() - (picture.uploaded ?? 0) < UPLOAD_LASTS) continue;
    const file = await keptFile(picture.key);
    if (!file) throw new Error(`${word("remove")}: ${picture.alt || word("undescribedImage")}`);
    picture.url = await upload(...(await prepared(file)));
    picture.uploaded = Date.now();
    save();
  }
}

/** Only what differs, so that an edit undoes nothing that was done elsewhere meanwhile. */
function changes(from: Properties, to: Properties): Properties {
  return Object.fromEntries(
    Object.entries(to).filter(([name, values]) => JSON.stringify(values) !== JSON.stringify(from[name])),
  );
}

/** Sends a sheet, and gives the address of its status. It may be called again after any failure. */
export async function deliver(sheet: Sheet, save: () => void): Promise<{ url: string; isDraft: boolean }> {
  await uploadPictures(sheet, save);
  const properties = propertiesOf(sheet);
  const zone = { "mp-utc-offset": [String(-new Date().getTimezoneOffset())] };
  const update = async (url: string, from: Properties): Promise<string> =>
    urlIn(await send({ action: "update", url, replace: { ...changes(from, properties), ...zone } }));

  let url: string;
  if (sheet.editing) {
    url = await update(sheet.editing.url, sheet.editing.start);
  } else {
    const earlier = sheet.unanswered;
    // Which of several tries got through is not known, so then every property counts as changed.
    sheet.unanswered = earlier && Object.keys(changes(earlier, properties)).length > 0 ? {} : properties;
    save();
    const response = await send({ type: ["h-entry"], properties: { ...properties, ...zone } }, sheet.key);
    url = await urlIn(response);
    // An earlier try got through after all, and the sheet may have changed since.
    const hasChanged = earlier && Object.keys(changes(earlier, properties)).length > 0;
    if (hasChanged && response.headers.has("Idempotent-Replayed")) url = await update(url, {});
  }
  return { url, isDraft: url.includes(`${SERVICE_ROUTES.drafts}/`) };
}
