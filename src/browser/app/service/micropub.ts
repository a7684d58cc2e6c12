// The app posts, edits and deletes as any Micropub app does.
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { OwnPost } from "../../../service/wire/own-posts";
import { isolated, word } from "../page";
import { Explained, Refused } from "./failures";
import { request, TIMEOUTS } from "./request";

/** An upload times out only if it is slower than this. */
const BYTES_PER_MILLISECOND = 20;

/** Returns the address of what it has changed. With a `revision`, the status is changed only if it is still at that one. */
export async function send(
  change: object,
  { key, revision }: { key?: string; revision?: string } = {},
): Promise<string> {
  const headers = {
    "Content-Type": "application/json",
    ...(key && { "Idempotency-Key": key }),
    ...(revision !== undefined && { "If-Match": `"${revision}"` }),
  };
  const answer = await request<{ url: string } | undefined>(SERVICE_ROUTES.micropub, {
    headers,
    body: JSON.stringify(change),
  });
  return answer?.url ?? "";
}

export async function upload(file: Blob, versions: readonly Blob[], name = "photo"): Promise<string> {
  const body = new FormData();
  body.append("file", file, name);
  for (const version of versions) body.append("version", version, "version");
  const timeout = TIMEOUTS.change + Math.round(file.size / BYTES_PER_MILLISECOND);
  try {
    return (await request<{ url: string }>(SERVICE_ROUTES.media, { body, timeout, isChange: false })).url;
  } catch (error) {
    if (!(error instanceof Refused) || ![400, 413].includes(error.status)) throw error;
    throw new Explained(
      word(error.status === 413 ? "errorFileTooLarge" : "errorBadFile", { name: isolated(name) }),
    );
  }
}

export async function itemIfThere(url: string): Promise<OwnPost | undefined> {
  try {
    return await request(
      `${SERVICE_ROUTES.micropub}?${new URLSearchParams({ q: "source", url }).toString()}`,
    );
  } catch (error) {
    if (error instanceof Refused && error.status === 400) return undefined;
    throw error;
  }
}
