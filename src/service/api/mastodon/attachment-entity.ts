import type { Poll, PostAttachment } from "../../wire/posts";

/** Another server can give any number, and one that is too large for Tusky would cost it the whole timeline. */
const MAX_INTEGER = 2 ** 31 - 1;

function bounded(count: number): number {
  return Math.min(count, MAX_INTEGER);
}

export function withMilliseconds(time: string | undefined): string | null {
  const instant = Date.parse(time ?? "");
  return Number.isNaN(instant) ? null : new Date(instant).toISOString();
}

export function attachmentEntity(
  id: string | number,
  { kind, url, description, width, height }: PostAttachment,
): object {
  const size =
    width && height && Math.max(width, height) <= MAX_INTEGER
      ? { width, height, size: `${width}x${height}`, aspect: width / height }
      : undefined;
  return {
    ...{
      id: String(id),
      type: kind === "file" ? "unknown" : kind,
      url,
      preview_url: kind === "image" ? url : null,
    },
    ...{ remote_url: kind === "file" ? url : null, preview_remote_url: null, text_url: null },
    ...{
      meta: size ? { original: size, small: size } : {},
      description: description ?? null,
      blurhash: null,
    },
  };
}

/** A poll goes by the id of its post. */
export function pollEntity(
  id: string,
  poll: Poll,
  ownVotes: readonly number[] | undefined,
  emojis: object[],
): object {
  const { options, isMultiple, endsAt, voters } = poll;
  const votes = options.reduce((sum, it) => sum + it.votes, 0);
  return {
    ...{
      id,
      expires_at: withMilliseconds(endsAt),
      expired: Date.parse(endsAt ?? "") < Date.now(),
      multiple: isMultiple,
    },
    ...{
      votes_count: bounded(votes),
      voters_count: bounded(voters ?? votes),
      voted: ownVotes !== undefined,
      own_votes: ownVotes ?? [],
    },
    options: options.map(({ name, votes }) => ({ title: name, votes_count: bounded(votes) })),
    emojis,
  };
}
