import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { usualDirectory } from "../src/author/statuses/status-directory";
import { utcDateTime } from "../src/model/time";
import { statusFiles, type UnsavedStatus } from "../src/model/write-status";

export type Post = UnsavedStatus<string>;

const VOCABULARY = `a an the of to in on at by for with and but so as is was it that this from over under
  orchard drizzle kettle platform doorway archive parser crumb estuary evening postcard ferry beetle candle
  pier autumn mending baking sketching rowing slowly suddenly twice nearly seldom often early later
  crème façade größe 灯台 ふね маяк 🌊 Q&A 2<7 "said" that's`.split(/\s+/);

export const NEWEST = Date.UTC(2026, 5, 15);
/** The time between posts. With one in ten in a topic, this leaves about 250 in each month. */
const INTERVAL = (30 * 86_400_000) / 278;
const TOPICS = 20;
/** Half of all statuses carry this tag. */
export const COMMON_TAG = "#harbour";

/** A seeded Park–Miller random number generator, for integers below `bound`. */
function generator(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => (state = (state * 48_271) % 2_147_483_647) % bound;
}

export function makePost(name: string, instant: number, text: string, topic?: string): Post {
  const id = createHash("md5")
    .update(name)
    .digest("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  const author = { name: "Example Author", url: "https://author.example/" };
  return {
    id,
    identifier: `urn:uuid:${id}`,
    instant,
    created: utcDateTime(instant),
    text,
    topic,
    author,
    attachments: [],
  };
}

/** Oldest first: one to three paragraphs of 8 to 40 words, a link in every fourth, and a tag in every second. */
export function* posts(count: number, onlyTopic?: string): Generator<Post> {
  const random = generator(count);
  const paragraph = (): string =>
    Array.from({ length: 8 + random(33) }, () => VOCABULARY[random(VOCABULARY.length)]).join(" ");
  for (let index = 0; index < count; index++) {
    const link = random(4) === 0 ? ` <https://link.example/${index}?a=1&b=2>="a link"` : "";
    const text = `${Array.from({ length: Math.max(1, random(5) - 1) }, paragraph).join("\n\n")}${link} no${index}${index % 2 === 0 ? ` ${COMMON_TAG}` : ""}`;
    const topic = onlyTopic ?? (index % 10 === 9 ? `topic${random(TOPICS)}` : undefined);
    yield makePost(`post ${index}`, NEWEST - INTERVAL * (count - index), text, topic);
  }
}

/** The `git fast-import` commands that add a post, or change it. */
export function addition(post: Post): string {
  const directory = usualDirectory(post);
  return [...statusFiles(post)]
    .map(
      ([name, content]) =>
        `M 100644 inline ${directory}/${name}\ndata ${Buffer.byteLength(content)}\n${content}\n`,
    )
    .join("");
}

/** A minimal Hugo site with a page for each post, and a list and a feed for each month and topic. */
const HUGO_SITE = {
  "config.toml":
    'baseURL = "https://status.example/"\ntitle = "Bench"\ndisableKinds = ["taxonomy", "term"]\n',
  "layouts/_default/single.html": `<!doctype html><title>{{ .Date }}</title><main>{{ .Content }}<time>{{ .Date }}</time></main>
{{ with .PrevInSection }}<a href="{{ .Permalink }}">Older</a>{{ end }}{{ with .NextInSection }}<a href="{{ .Permalink }}">Newer</a>{{ end }}`,
  "layouts/_default/list.html": `<!doctype html><title>{{ .Title }}</title>
{{ range .RegularPages }}<section>{{ .Content }}<a href="{{ .Permalink }}">{{ .Date }}</a></section>{{ end }}`,
};

export function writeHugoSite(directory: string, count: number): void {
  const write = (name: string, content: string): void => {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  };
  for (const [name, content] of Object.entries(HUGO_SITE)) write(name, content);
  for (const { topic, created, id, text } of posts(count)) {
    write(`content/${topic ?? created.slice(0, 7)}/${id}.md`, `---\ndate: ${created}\n---\n${text}\n`);
  }
}
