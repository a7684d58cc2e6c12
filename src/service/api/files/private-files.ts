import type { Hono } from "hono";
import { MEDIA_TYPES } from "../../../model/media";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { PrivateFiles } from "../../core/private/private-files";
import { fileResponse } from "../../http/file-response";

/** The attachments of private posts. Knowing the address is the proof of being in the audience. */
export function addPrivateFiles(app: Hono, { privateFiles }: { privateFiles: PrivateFiles }): void {
  app.get(`${SERVICE_ROUTES.privateFiles}/:name`, (context) => {
    const file = privateFiles.get(context.req.param("name"));
    return file ? fileResponse(context, MEDIA_TYPES.get(file.extension), file.content) : context.notFound();
  });
}
