import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import { quoted, UserError } from "../../../model/problem";
import {
  guardedStream,
  HttpStatusError,
  type NetworkPolicy,
  type Streamed,
} from "../../../network/guarded-fetch";
import type { MediaCache } from "./media-cache";

/** How many times longer than another request a download may take. */
const PATIENCE = 12;
const EXTENSIONS = new Map([
  ...[...MEDIA_TYPES].map(([extension, type]) => [type, extension] as const),
  // Names that are not registered, but that servers send.
  ...Object.entries({ "image/jpg": "jpg", "image/apng": "png", "audio/mp3": "mp3", "audio/x-m4a": "m4a" }),
  ...Object.entries({
    "audio/x-wav": "wav",
    "audio/x-flac": "flac",
    "audio/opus": "opus",
    "audio/webm": "webm",
  }),
]);

/** Only the types that a site may publish are taken, since none of those can run a script. */
function extensionFor({ url, headers }: Streamed): string {
  const type = (headers.get("Content-Type") ?? "").replace(/;.*/s, "").trim().toLowerCase();
  // Object stores often give no type.
  const isUntyped = /^(?:|\w+\/octet-stream)$/.test(type);
  const extension = isUntyped ? extensionOf(new URL(url).pathname) : EXTENSIONS.get(type);
  if (extension && MEDIA_TYPES.has(extension)) return extension;
  throw new UserError(`its type, ${quoted(type)}, is no picture, audio or video that is safe to show`);
}

async function* atMost(limit: number, { headers, body }: Streamed): AsyncGenerator<Buffer> {
  const tooLarge = new UserError(`it is over ${limit} bytes`);
  if (Number(headers.get("Content-Length")) > limit) throw tooLarge;
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > limit) throw tooLarge;
    yield chunk;
  }
}

/** Fetches files into the cache: each once, however many ask for it, and only a few at a time. */
export class MediaDownloads {
  private readonly running = new Map<string, Promise<void>>();
  private readonly waiting: (() => void)[] = [];
  private freeSlots: number;

  constructor(
    private readonly network: NetworkPolicy,
    private readonly cache: MediaCache,
    private readonly limits: { fileBytes: number; downloads: number },
  ) {
    this.freeSlots = limits.downloads;
  }

  fetch(url: string): Promise<void> {
    const download = this.running.get(url) ?? this.download(url).finally(() => this.running.delete(url));
    this.running.set(url, download);
    return download;
  }

  private async download(url: string): Promise<void> {
    if (this.freeSlots > 0) this.freeSlots--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    // A dead server must give up its slot as soon as with any other request.
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(new Error("it does not answer")), this.network.milliseconds);
    const policy = { ...this.network, milliseconds: PATIENCE * this.network.milliseconds };
    const outgoing = { headers: { Accept: "image/*, video/*, audio/*, */*;q=0.1" }, signal: silence.signal };
    try {
      await guardedStream(policy, url, outgoing, async (answer) => {
        clearTimeout(timer);
        if (answer.status !== 200) throw new HttpStatusError(answer.status);
        await this.cache.add(url, extensionFor(answer), atMost(this.limits.fileBytes, answer));
      });
    } finally {
      clearTimeout(timer);
      const next = this.waiting.shift();
      if (next) next();
      else this.freeSlots++;
    }
  }
}
