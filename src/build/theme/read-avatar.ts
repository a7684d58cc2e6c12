import { listTree } from "../../git/list-tree";
import type { ReadableTree } from "../../git/readable-tree";
import { percentDecoded } from "../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../model/media";
import { quoted, skipped, warning, type Problem } from "../../model/problem";
import { routeOfFile, ROUTES } from "../../model/routes";
import type { Site } from "../../model/site";
import { SITE_JSON } from "../../model/site-json";
import { checkLoadable, describeSize, LIMITS, type TreeEntry } from "../../model/tree";
import type { OwnerFiles } from "../../render/outputs/owner-files";
import { withoutPointers } from "./theme-files";

/** The size above which an avatar causes a warning, since every page loads it as its icon. */
const LARGE_AVATAR = 200 * 1024;
const FAVICONS = ["favicon.svg", "favicon.ico", "favicon.png"];

interface Avatar {
  /** Its path in the public directory. */
  path: string;
  entry: TreeEntry;
}

/** An avatar outside `static/` is published like an attachment, so its type must not be able to run scripts. */
async function findAvatar(
  source: ReadableTree,
  own: OwnerFiles,
  path: string,
  problems: Problem[],
): Promise<Avatar | undefined> {
  const extension = extensionOf(path);
  const isPicture = MEDIA_TYPES.get(extension)?.startsWith("image/");
  for (const name of [path, path.replace(/^static\//, ""), percentDecoded(path)]) {
    const entry = own.staticFiles.get(name);
    if (entry && (isPicture || extension === "svg")) return { path: name, entry };
  }
  if (!isPicture || /(?:^|\/)\.{0,2}\//.test(path)) return undefined;
  const listed = (await listTree(source.repository, source.tree, [path])).filter((it) => it.path === path);
  const [entry] = (await withoutPointers(source, listed, problems)).entries;
  if (!entry || !checkLoadable(entry, LIMITS.attachment, problems)) return undefined;
  return { path: `attachments/${entry.object.slice(0, 24)}.${extension}`, entry };
}

/** Finds the avatar that `site.json` names, and adds it to the owner's static files. */
export async function readAvatarAndIcon(
  source: ReadableTree,
  own: OwnerFiles,
  { written, siteUrl }: { written: string | undefined; siteUrl: string },
  problems: Problem[],
): Promise<Pick<Site, "avatar" | "icon">> {
  const path = (written?.startsWith(`${siteUrl}/`) ? written.slice(siteUrl.length) : written)?.replace(
    /^\.?\//,
    "",
  );
  const found = path ? await findAvatar(source, own, path, problems) : undefined;
  if (written && !found) {
    const cause = `the avatar ${quoted(written)} is no picture on this branch, and pages load nothing from other hosts.`;
    problems.push(skipped(SITE_JSON, `${cause} Commit one, and name it like "static/avatar.jpg".`));
  }
  if (found && found.entry.size > LARGE_AVATAR) {
    const cause = `it is ${describeSize(found.entry.size)}, which every reader must load.`;
    problems.push(warning(found.entry.path, `${cause} About 400 pixels wide is enough for an avatar.`));
  }
  if (found) own.staticFiles.set(found.path, found.entry);
  const icon = FAVICONS.find((name) => own.staticFiles.has(name)) ?? found?.path;
  return { avatar: found && routeOfFile(found.path), icon: icon ? routeOfFile(icon) : ROUTES.icon };
}
