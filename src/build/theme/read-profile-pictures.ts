import { listTree } from "../../git/list-tree";
import type { ReadableTree } from "../../git/readable-tree";
import { percentDecoded } from "../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../model/media";
import { quoted, skipped, warning, type Problem } from "../../model/problem";
import { LARGE_PICTURE, type ProfilePicture } from "../../model/profile-pictures";
import { siteUrlOf } from "../../model/references";
import { routeOfFile, ROUTES } from "../../model/routes";
import type { Site } from "../../model/site";
import { SITE_JSON, type SiteFields } from "../../model/site-json";
import { checkLoadable, describeSize, LIMITS, type TreeEntry } from "../../model/tree";
import type { OwnerFiles } from "../../render/outputs/owner-files";
import { withoutPointers } from "./theme-files";

const FAVICONS = ["favicon.svg", "favicon.ico", "favicon.png"];

interface Picture {
  /** Its path in the public directory. */
  path: string;
  entry: TreeEntry;
}

/** A picture outside `static/` is published like an attachment, so its type must not be able to run scripts. */
async function findPicture(
  source: ReadableTree,
  own: OwnerFiles,
  path: string,
  problems: Problem[],
): Promise<Picture | undefined> {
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

/** Finds a picture that `site.json` names, and adds it to the owner's static files. Returns its public path. */
async function readPicture(
  source: ReadableTree,
  own: OwnerFiles,
  {
    kind,
    written,
    siteUrls,
  }: { kind: ProfilePicture; written: string | undefined; siteUrls: readonly string[] },
  problems: Problem[],
): Promise<string | undefined> {
  if (!written) return undefined;
  const path = written.slice(siteUrlOf(siteUrls, written)?.length).replace(/^\.?\//, "");
  const found = path ? await findPicture(source, own, path, problems) : undefined;
  if (!found) {
    const cause = `the ${kind} ${quoted(written)} is no picture on this branch, and pages load nothing from other hosts.`;
    problems.push(skipped(SITE_JSON, `${cause} Commit one, and name it like "static/${kind}.jpg".`));
    return undefined;
  }
  const { bytes, width } = LARGE_PICTURE[kind];
  if (found.entry.size > bytes) {
    const cause = `it is ${describeSize(found.entry.size)}, which every reader must load.`;
    const what = kind === "avatar" ? "an avatar" : "a header";
    problems.push(warning(found.entry.path, `${cause} About ${width} pixels wide is enough for ${what}.`));
  }
  own.staticFiles.set(found.path, found.entry);
  return found.path;
}

export async function readProfilePictures(
  source: ReadableTree,
  own: OwnerFiles,
  { fields, siteUrls }: { fields: SiteFields; siteUrls: readonly string[] },
  problems: Problem[],
): Promise<Pick<Site, "avatar" | "icon" | "header">> {
  const read = (kind: ProfilePicture): Promise<string | undefined> =>
    readPicture(source, own, { kind, written: fields[kind], siteUrls }, problems);
  const [avatar, header] = [await read("avatar"), await read("header")];
  const icon = FAVICONS.find((name) => own.staticFiles.has(name)) ?? avatar;
  return {
    avatar: avatar && routeOfFile(avatar),
    icon: icon ? routeOfFile(icon) : ROUTES.icon,
    header: header && routeOfFile(header),
  };
}
