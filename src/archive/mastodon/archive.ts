import { nameOf } from "../../model/tree";
import { Findings } from "../findings";
import { jsonRecords, type JsonLayout } from "../json-records";
import { ensureOneArchive, type Archive, type ArchiveRecord, type ImportContext } from "../post";
import { listsBeside } from "./lists";
import { OwnPosts, type OwnPost } from "./own-posts";
import { MEDIA, ownPostOf, readActivity, type OutboxContext } from "./post";
import { readProfile } from "./profile";

const OUTBOX = "outbox.json";

/**
 * Returns a function from an attachment's path to its file. Both have varying prefixes, so they are matched from
 * `MEDIA` on.
 */
function mediaLocator(names: readonly string[], folder: string): (path: string) => string {
  const byPath = new Map(
    names
      .filter((name) => name.startsWith(folder) && name.includes(MEDIA, folder.length))
      .map((name) => [name.slice(name.indexOf(MEDIA, folder.length)).normalize(), name]),
  );
  return (path) => byPath.get(path.normalize()) ?? folder + path;
}

function outboxLayout(): JsonLayout {
  return { listKey: "orderedItems", fields: new Map([["totalItems", undefined]]) };
}

async function* outboxRecords(
  reading: ImportContext,
  outbox: string,
  folder: string,
): AsyncGenerator<ArchiveRecord> {
  const { container, findings } = reading;
  const bytes = await container.readText(outbox);
  function* ownPosts(): Generator<OwnPost> {
    // The main reading reports any damage.
    for (const { value } of jsonRecords(outbox, bytes, new Findings(), outboxLayout())) {
      const post = ownPostOf(value, context);
      if (post) yield post;
    }
  }
  const context: OutboxContext = {
    reading,
    locate: mediaLocator(container.names(), folder),
    ownPosts: new OwnPosts(reading, ownPosts),
  };
  const layout = outboxLayout();
  let count = 0;
  for (const { where, value } of jsonRecords(outbox, bytes, findings, layout)) {
    count++;
    yield { where, read: () => readActivity(value, context) };
  }
  const total = Number(layout.fields.get("totalItems") ?? NaN);
  if (total >= 0) findings.addTotal(outbox, total, count);
}

export function mastodonArchive(reading: ImportContext): Archive | undefined {
  const outboxes = reading.container.names().filter((name) => nameOf(name).toLowerCase() === OUTBOX);
  ensureOneArchive(outboxes);
  const [outbox] = outboxes;
  if (!outbox) return undefined;
  const folder = outbox.slice(0, -OUTBOX.length);
  return {
    format: "a Mastodon archive",
    records: outboxRecords(reading, outbox, folder),
    account: {
      readProfile: () => readProfile(reading, folder),
      lists: listsBeside(reading.container, outbox),
    },
  };
}
