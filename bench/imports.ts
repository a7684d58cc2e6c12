import { mkdtempSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatNumber } from "../src/model/count";
import { textToHtml } from "../src/render/text/markup";
import { print } from "../src/terminal/print";
import { posts, type Post } from "./corpus";
import { LINEAR } from "./extremes";
import { bounded, expecting, megabytesOf, MEMORY_FLAGS, row, run, scratch, time, type Run } from "./measure";
import { CLI } from "./site";

const ACTOR = "https://social.example/users/example";

/** With the fields that make a real record some two kilobytes. */
function activity({ created, text }: Post, index: number): object {
  const id = `${ACTOR}/statuses/${1e15 + index}`;
  const audience = {
    published: created,
    to: ["https://www.w3.org/ns/activitystreams#Public"],
    cc: [`${ACTOR}/followers`],
  };
  const content = textToHtml(text);
  const collection = (name: string): object => ({
    id: `${id}/${name}`,
    type: "Collection",
    first: { type: "CollectionPage", partOf: `${id}/${name}`, items: [] },
  });
  const links = {
    url: id,
    atomUri: id,
    attributedTo: ACTOR,
    replies: collection("replies"),
    likes: collection("likes"),
    shares: collection("shares"),
  };
  const object = {
    id,
    type: "Note",
    summary: null,
    inReplyTo: null,
    sensitive: false,
    content,
    contentMap: { en: content },
    attachment: [],
    tag: [],
  };
  return {
    id: `${id}/activity`,
    type: "Create",
    actor: ACTOR,
    ...audience,
    object: { ...object, ...audience, ...links },
  };
}

function importing(count: number): Run & { bytes: number } {
  const root = mkdtempSync(join(scratch, "import-"));
  const outbox = join(root, "outbox.json");
  writeFileSync(
    outbox,
    JSON.stringify({ type: "OrderedCollection", orderedItems: Array.from(posts(count), activity) }),
  );
  run(process.execPath, [CLI, "init", "statuses"], { cwd: root });
  run("sync", []);
  const result = run(process.execPath, [...MEMORY_FLAGS, CLI, "import", outbox], {
    cwd: join(root, "statuses"),
  });
  return { ...expecting(`imported ${formatNumber(count)} statuses`, result), bytes: statSync(outbox).size };
}

export function imports(): void {
  print("Importing a Mastodon archive of 50,000 posts");
  const [quarter, whole] = [importing(12_500), importing(50_000)];
  row(`time, for an outbox of ${(whole.bytes / 1e6).toFixed(0)} MB`, time(whole.milliseconds));
  bounded("against 12,500", whole.milliseconds / quarter.milliseconds, "×", "at most", LINEAR);
  bounded("peak memory", megabytesOf(whole), " MB", "at most", 1000);
}
