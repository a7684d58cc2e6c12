import { createHash } from "node:crypto";
import type { Workspace } from "../author/git/workspace";
import { cleanAttachment } from "../media/attach";
import type { VersionMaker } from "../media/version-maker";
import { editedSiteJson } from "../model/edit-site-json";
import { parseLenientJson } from "../model/lenient-json";
import { isPictureExtension } from "../model/media";
import { messageOf, UserError, type Problem } from "../model/problem";
import {
  isStoredPicture,
  LARGE_PICTURE,
  PROFILE_PICTURES,
  storedPictureStem,
  type ProfilePicture,
} from "../model/profile-pictures";
import { parseSiteJson, SITE_JSON, type SiteFields } from "../model/site-json";
import { loadAttachment } from "./attachments";
import type { ForeignProfile, ImportContext } from "./post";

export interface ProfileRequest {
  /** Whether the archive's parts replace those that the owner has written. */
  replaces: boolean;
  /** Whether to take the profile's texts and pictures at all. */
  takesProfile: boolean;
  /** Whether the site is to become the account that the old one moves to. */
  takesAccount: boolean;
}

export interface ProfileChanges {
  /** By path. `undefined` removes a file. */
  files: Map<string, string | Uint8Array | undefined>;
  /** The names in `site.json` that were set, and those that differ from the archive and were left. */
  taken: string[];
  kept: string[];
}

function isEmpty(written: unknown): boolean {
  return /^(?:null|" *"|\[\]|\{\})$/.test(JSON.stringify(written ?? null));
}

/** Works out what an archive's profile changes in one `site.json`. */
class ProfileMerge {
  readonly result: ProfileChanges = { files: new Map(), taken: [], kept: [] };
  readonly changes: SiteFields = {};

  constructor(
    /** As written, since a value that is not valid is the owner's too. */
    private readonly written: ReadonlyMap<string, unknown>,
    private readonly present: SiteFields,
    private readonly replaces: boolean,
  ) {}

  addWords({ name, description, fields }: ForeignProfile): void {
    const { author, links = [] } = this.present;
    this.offer("title", name);
    if (name !== author?.name) this.offer("author", name ? { ...author, name } : undefined);
    this.offer("description", description);
    const unlinked = fields?.filter(({ value }) => !links.some(({ url }) => url === value));
    this.offer("fields", unlinked?.length ? unlinked : undefined);
  }

  /** The file is named after the archive's bytes, so that a second import knows it, however it was made smaller. */
  async addPicture(
    kind: ProfilePicture,
    name: string,
    { container }: ImportContext,
    versionsOf: VersionMaker,
  ): Promise<void> {
    const original = await loadAttachment(container, { name });
    if (!isPictureExtension(original.extension)) throw new UserError(`${name} is no picture`);
    const stem = storedPictureStem(kind, createHash("sha256").update(original.content).digest("hex"));
    const old = this.present[kind];
    if (old?.startsWith(`${stem}.`) || !this.maySet(kind)) return;
    const cleaned = cleanAttachment(`${kind}.${original.extension}`, original.content);
    const isLarge = cleaned.content.length > LARGE_PICTURE[kind].bytes;
    const smaller = isLarge ? await versionsOf(name, cleaned.content) : [];
    const { extension, content } =
      smaller.findLast((it) => it.content.length <= LARGE_PICTURE[kind].bytes) ?? cleaned;
    if (old && isStoredPicture(kind, old) && this.present.avatar !== this.present.header)
      this.result.files.set(old, undefined);
    this.result.files.set(`${stem}.${extension}`, content);
    this.set(kind, `${stem}.${extension}`);
  }

  /** These are never replaced: another handle is another address, and the others decide who sees what. */
  addAccount({ id, handle, approveFollowers, indexable }: NonNullable<ForeignProfile["account"]>): void {
    const isUnset = (name: keyof SiteFields): boolean => isEmpty(this.written.get(name));
    const valid = parseSiteJson(Buffer.from(JSON.stringify({ handle })), []).handle;
    if (valid && isUnset("handle")) this.set("handle", valid);
    const { alsoKnownAs = [] } = this.present;
    if (!alsoKnownAs.includes(id)) this.set("alsoKnownAs", [...alsoKnownAs, id]);
    // Once the alias is there, a setting that is absent is one that the owner has turned off since.
    else return;
    if (approveFollowers && isUnset("approveFollowers")) this.set("approveFollowers", true);
    if (indexable && isUnset("indexable")) this.set("indexable", true);
  }

  private offer<Name extends keyof SiteFields>(name: Name, value: SiteFields[Name]): void {
    const isNew = value !== undefined && JSON.stringify(value) !== JSON.stringify(this.present[name]);
    if (isNew && this.maySet(name)) this.set(name, value);
  }

  private maySet(name: keyof SiteFields): boolean {
    if (this.replaces || isEmpty(this.written.get(name))) return true;
    this.result.kept.push(name);
    return false;
  }

  private set<Name extends keyof SiteFields>(name: Name, value: SiteFields[Name]): void {
    this.changes[name] = value;
    this.result.taken.push(name);
  }
}

async function committedSiteJson(workspace: Workspace): Promise<Buffer | undefined> {
  const object = await workspace.blobs.resolve(`HEAD:${SITE_JSON}`);
  const entry = object && { object };
  return entry ? (await workspace.blobs.read([entry]))(entry) : undefined;
}

/** Returns the changes that bring `profile` to the site, or a string that says why none can be made. */
export async function profileChanges(
  workspace: Workspace,
  reading: ImportContext,
  profile: ForeignProfile,
  { replaces, takesProfile, takesAccount }: ProfileRequest,
  versionsOf: VersionMaker,
): Promise<ProfileChanges | string> {
  const [committed, problems] = [await committedSiteJson(workspace), [] as Problem[]];
  const bytes = committed ?? Buffer.from("{}");
  const written = parseLenientJson(SITE_JSON, bytes, "{}", problems);
  if (written.size === 0 && problems[0]) return `${SITE_JSON} cannot be read. See status-git check`;
  const merge = new ProfileMerge(written, parseSiteJson(bytes, []), replaces);
  if (takesProfile) merge.addWords(profile);
  for (const kind of takesProfile ? PROFILE_PICTURES : []) {
    const name = profile[kind];
    if (!name) continue;
    await merge.addPicture(kind, name, reading, versionsOf).catch((error: unknown) => {
      reading.findings.cautions.add(`the ${kind} was not imported: ${messageOf(error).replace(/\.$/, "")}.`);
    });
  }
  if (takesAccount && profile.account) merge.addAccount(profile.account);

  const json = editedSiteJson(committed, merge.changes);
  if (!json) return merge.result;
  // An interrupted import may have written the new file already. Git may check it out with other line ends.
  const textOf = (content: Buffer | string | undefined): string | undefined =>
    content?.toString().replaceAll("\r", "");
  const working = textOf(await workspace.readFile(SITE_JSON));
  if (working !== textOf(committed) && working !== textOf(json))
    return `${SITE_JSON} has uncommitted changes. Commit or undo them`;
  merge.result.files.set(SITE_JSON, json);
  return merge.result;
}
