import type { Context } from "hono";

/** Answers with a file that can run nothing. Safari plays audio and video only if it can ask for a part. */
export function fileResponse(context: Context, mediaType: string | undefined, content: Buffer): Response {
  const headers = {
    "Content-Type": mediaType ?? "application/octet-stream",
    "Content-Security-Policy": "sandbox",
    "Accept-Ranges": "bytes",
    "X-Robots-Tag": "noindex",
  };
  const [, from, to = ""] = /^bytes=(\d+)-(\d*)$/.exec(context.req.header("Range") ?? "") ?? [];
  const [start, end] = [Number(from), Math.min(to === "" ? Infinity : Number(to) + 1, content.length)];
  if (!(start < end)) return context.body(new Uint8Array(content), 200, headers);
  const range = `bytes ${start}-${end - 1}/${content.length}`;
  return context.body(new Uint8Array(content.subarray(start, end)), 206, {
    ...headers,
    "Content-Range": range,
  });
}
