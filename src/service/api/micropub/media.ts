import type { Hono } from "hono";
import { readDrafts } from "../../../author/statuses/drafts";
import { playbackWarning } from "../../../media/video";
import { MEDIA_TYPES } from "../../../model/media";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { nameOf } from "../../../model/tree";
import { BODY_LIMITS, readForm } from "../../http/body";
import { requireScope, type Authenticator } from "../auth/authenticator";
import { fileResponse } from "../../http/file-response";
import { invalid } from "../../http/http-error";
import { NEEDED } from "../auth/scopes";
import { admit } from "./admission";
import { attachmentAddress } from "./source";
import { mediaOf } from "../../core/media";
import type { LiveSite } from "../../site/live-site";
import type { UploadAddresses } from "./uploads";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
  uploads: UploadAddresses;
}

function filesIn(form: FormData, name: string): File[] {
  return form.getAll(name).filter((value) => typeof value !== "string");
}

export function addMedia(app: Hono, { site, auth, uploads }: Needs): void {
  app.post(SERVICE_ROUTES.media, async (context) => {
    const [caller, { form }] = await admit(auth, context, async () => {
      const read = await readForm(context, BODY_LIMITS.files);
      return { form: read, token: read.get("access_token") ?? undefined };
    });
    requireScope(caller, NEEDED.upload);
    const [file = invalid("send the file as multipart data, in a part called file.")] = filesIn(form, "file");
    const media = await mediaOf(file, filesIn(form, "version"));
    const url = uploads.add(media);
    return context.json({ url, warning: playbackWarning("the upload", media.content) }, 201, {
      Location: url,
    });
  });

  app.get(`${SERVICE_ROUTES.media}/:name`, (context) => {
    const media = uploads.named(context.req.param("name"));
    return media
      ? fileResponse(context, MEDIA_TYPES.get(media.extension), media.content)
      : context.notFound();
  });

  // A draft's pictures, for the app.
  app.get(`${SERVICE_ROUTES.drafts}/:id/:name`, async (context) => {
    const caller = (await auth.browser(context)) ?? (await auth.requireCaller(context));
    requireScope(caller, NEEDED.read);
    context.header("Cross-Origin-Resource-Policy", "same-origin");
    return site.read(async (branch) => {
      const draft = (await readDrafts(branch)).statuses.find(({ id }) => id === context.req.param("id"));
      const files = draft?.attachments.flatMap((it) => [it, ...(it.versions ?? [])]);
      const file =
        draft &&
        files?.find((it) => nameOf(attachmentAddress(site, draft, it)) === context.req.param("name"));
      const content = file && (await branch.blobs.readIfPresent([file.object])).get(file.object);
      return content ? fileResponse(context, MEDIA_TYPES.get(file.extension), content) : context.notFound();
    });
  });
}
