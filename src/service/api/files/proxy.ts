import type { Hono } from "hono";
import { parseUrl } from "../../../model/parse-url";
import { messageOf } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { MediaLinks } from "../../core/reading/media-links";
import { streamedFileResponse } from "../../http/file-response";
import { HttpError } from "../../http/http-error";
import { DAY, SECOND } from "../../shared/durations";
import type { ServiceFolder } from "../../store/folder";
import { MediaCache } from "./media-cache";
import { MediaDownloads } from "./media-download";

const MIB = 1 << 20;
const LIMITS = { totalBytes: 512 * MIB, fileBytes: 100 * MIB, downloads: 6 };

interface Needs {
  mediaLinks: MediaLinks;
  folder: ServiceFolder;
  network: NetworkPolicy;
}

function badGateway(url: string, reason: string): HttpError {
  return new HttpError(
    502,
    "bad_gateway",
    `this file could not be fetched from ${parseUrl(url)?.host}: ${reason}.`,
  );
}

/** Other people's media, so that the owner's browser and apps ask no other host. */
export function addMediaProxy(app: Hono, { mediaLinks, folder, network }: Needs, limits = LIMITS): void {
  // A command builds the routes too, and should not have to list the cache.
  let opened: { cache: MediaCache; downloads: MediaDownloads } | undefined;
  const open = (): NonNullable<typeof opened> => {
    const cache = new MediaCache(folder, limits.totalBytes);
    return { cache, downloads: new MediaDownloads(network, cache, limits) };
  };

  app.get(`${SERVICE_ROUTES.proxy}/:signature/:encoded`, async (context) => {
    const url = mediaLinks.verified(context.req.param("signature"), context.req.param("encoded"));
    if (url === undefined) return context.notFound();
    const { cache, downloads } = (opened ??= open());
    let file = cache.get(url);
    if (!file) {
      await downloads.fetch(url).catch((error: unknown) => {
        // Whoever has the address may read this, so it must not name the server's own files.
        const isDiskError = error instanceof Error && "path" in error;
        throw isDiskError ? error : badGateway(url, messageOf(error));
      });
      file = cache.get(url);
    }
    if (!file) throw badGateway(url, "the cache has no room for it");
    context.header("Cache-Control", `private, max-age=${(7 * DAY) / SECOND}, immutable`);
    context.header("X-Content-Type-Options", "nosniff");
    return streamedFileResponse(context, file.mediaType, file.path);
  });
}
