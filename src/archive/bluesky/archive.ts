import { counted } from "../../model/count";
import { nameOf } from "../../model/tree";
import { identify, type Archive, type Outcome, type ImportContext } from "../post";
import { readPost, selfLabelsOf } from "./post";
import { readRepository, type RepositoryRecord } from "./repository";

const POST = "app.bsky.feed.post";
const REPOST = "app.bsky.feed.repost";
const PROFILE = "app.bsky.actor.profile";

/** Whether a record has the label that restricts it to signed-in readers. */
function isHidden(record: unknown): boolean {
  return selfLabelsOf(record).includes("!no-unauthenticated");
}

/** Whether the profile restricts the account to signed-in readers. An unreadable profile is assumed to. */
function hidesAccount({ collection, load }: RepositoryRecord): boolean {
  try {
    return collection === PROFILE && isHidden(load());
  } catch {
    return true;
  }
}

export async function blueskyArchive(file: string, bytes: Buffer, reading: ImportContext): Promise<Archive> {
  const { container, findings, includeRestricted } = reading;
  const { did, records, isWhole } = await readRepository(bytes);
  if (!isWhole)
    findings.losses.add(`${file} breaks off or lacks parts. Download it again, and import again.`);
  const others = records.filter(({ collection }) => ![POST, REPOST, PROFILE].includes(collection));
  if (others.length > 0) {
    const kinds = [...new Set(others.map(({ collection }) => collection))].join(", ");
    findings.cautions.add(
      `${file} also holds ${counted(others.length, "record", "records")} of other kinds than posts: ${kinds}.`,
    );
  }

  const blobs = new Map(container.names().map((name) => [nameOf(name).replace(/\..*/s, ""), name]));
  const locate = (cid: string): string => {
    if (!blobs.has(cid))
      findings.cautions.add(
        "a .car file holds no pictures or videos, so each is a link to its post, with its description. Files beside it that are named by their CIDs are attached.",
      );
    return blobs.get(cid) ?? cid;
  };
  const isAccountHidden = records.some(hidesAccount);
  const read = ({ collection, key, load }: RepositoryRecord): Outcome => {
    if (collection === REPOST) return "reposted";
    const [uri, record] = [`at://${did}/${POST}/${key}`, load()];
    if (includeRestricted || !(isAccountHidden || isHidden(record))) return readPost(uri, record, locate);
    const reason = "shown only to people signed in to Bluesky (--restricted takes these)";
    return { reason, identifier: identify(uri, uri).identifier };
  };
  return {
    format: "a Bluesky export",
    records: records
      .filter(({ collection }) => collection === POST || collection === REPOST)
      .map((record) => ({ where: `${file}, post ${record.key}`, read: () => read(record) })),
  };
}
