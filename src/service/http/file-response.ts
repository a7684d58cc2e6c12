import { closeSync, createReadStream, fstatSync, openSync } from "node:fs";
import { Readable } from "node:stream";
import type { Context } from "hono";

interface Part {
  start: number;
  end: number;
  status: 200 | 206;
  headers: Record<string, string>;
}

/** The part of a file that is asked for. Safari plays audio and video only if it can ask for a part. */
function partOf(context: Context, mediaType: string | undefined, size: number): Part {
  const headers = {
    "Content-Type": mediaType ?? "application/octet-stream",
    "Content-Security-Policy": "sandbox",
    "Accept-Ranges": "bytes",
    "X-Robots-Tag": "noindex",
  };
  const [, from, to = ""] = /^bytes=(\d*)-(\d*)$/.exec(context.req.header("Range") ?? "") ?? [];
  const [start, end] =
    from === ""
      ? [Math.max(0, size - Number(to)), size]
      : [Number(from), Math.min(to === "" ? Infinity : Number(to) + 1, size)];
  if (!(start < end)) return { start: 0, end: size, status: 200, headers };
  return {
    start,
    end,
    status: 206,
    headers: { ...headers, "Content-Range": `bytes ${start}-${end - 1}/${size}` },
  };
}

/** Answers with a file that can run nothing. */
export function fileResponse(context: Context, mediaType: string | undefined, content: Buffer): Response {
  const { start, end, status, headers } = partOf(context, mediaType, content.length);
  return context.body(new Uint8Array(content.subarray(start, end)), status, headers);
}

/** The same, without holding the file in memory. It may be deleted as soon as this returns. */
export function streamedFileResponse(context: Context, mediaType: string, path: string): Response {
  const fd = openSync(path, "r");
  const { start, end, status, headers } = partOf(context, mediaType, fstatSync(fd).size);
  headers["Content-Length"] = String(end - start);
  // Nothing would read the stream, and so nothing would close the file.
  if (context.req.method === "HEAD" || start === end || context.req.raw.signal.aborted) {
    closeSync(fd);
    return context.body(null, status, headers);
  }
  const stream = createReadStream(path, { fd, start, end: end - 1 });
  // By default, the adapter counts chunks against a limit that is meant in bytes.
  const body = Readable.toWeb(stream, { strategy: { highWaterMark: 1 } });
  return context.body(body as ReadableStream, status, headers);
}
