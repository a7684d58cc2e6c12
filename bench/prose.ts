import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { posts, type Post } from "./corpus";

const FORTUNES = "/usr/share/games/fortunes";
/** The files of the package `fortunes`, less its pictures. Other packages add to the same directory. */
const FORTUNE_FILES = `art computers cookie debian definitions disclaimer drugs education ethnic food fortunes goedel
  humorists kids knghtbrd law linux linuxcookie literature love magic medicine men-women miscellaneous news paradoxum
  people perl pets platitudes politics pratchett riddles science songs-poems sports startrek tao wisdom work zippy`;
const DICTIONARY = "/usr/share/dictd/gcide.dict.dz";
/** The most statuses that the fortunes alone can fill. */
const FORTUNES_FILL = 10_000;
/** What the usual corpus puts after a post's words: a link, a number and a tag. */
const ENDING = /( <https:\S+>="a link")? no\d+( #\w+)?$/;

/** Returns the Debian package that `count` statuses need and that is not installed. */
export function missingProse(count: number): string | undefined {
  if (!existsSync(join(FORTUNES, "cookie"))) return "fortunes";
  return count > FORTUNES_FILL && !existsSync(DICTIONARY) ? "dict-gcide" : undefined;
}

function* wordsIn(text: string): Generator<string> {
  for (const [word] of text.matchAll(/\S+/g))
    if (/\p{L}/u.test(word) && !/[\p{Cc}\uFFFD]/u.test(word)) yield word;
}

function* proseWords(): Generator<string, never> {
  const wanted = FORTUNE_FILES.split(/\s+/);
  for (const name of readdirSync(FORTUNES).sort())
    if (wanted.includes(name)) yield* wordsIn(readFileSync(join(FORTUNES, name), "utf8"));
  // Without pronunciations, and the etymologies and sources in brackets, definitions and quotations are left.
  yield* wordsIn(
    gunzipSync(readFileSync(DICTIONARY))
      .toString()
      .replace(/\\[^\\\n]*\\|\[[^[\]]*\]|[{}]/g, ""),
  );
  throw new Error("there is not enough prose for so many statuses");
}

/** The usual corpus, with its dates, topics, lengths, links and tags, but with running prose for its words. Oldest first. */
export function* prosePosts(count: number): Generator<Post> {
  const words = proseWords();
  for (const post of posts(count)) {
    const [, link = "", tag = ""] = ENDING.exec(post.text) ?? [];
    yield {
      ...post,
      text: post.text.replace(ENDING, "").replace(/\S+/g, () => words.next().value) + link + tag,
    };
  }
}
