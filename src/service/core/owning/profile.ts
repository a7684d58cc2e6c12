import { createHash } from "node:crypto";
import type { Branch } from "../../../author/git/branch";
import { commitFiles, type FileChanges } from "../../../author/git/commit";
import { decodeText } from "../../../model/decode";
import { parseLenientJson } from "../../../model/lenient-json";
import { describeProblem, UserError, type Problem } from "../../../model/problem";
import { referenceKey } from "../../../model/references";
import { SITE_JSON, type SiteFields } from "../../../model/site-json";
import type { LiveSite } from "../../site/live-site";
import { findIfThere } from "../../site/lookup";
import type { Media } from "../../store/uploads";
import { withField } from "./edit-jsonc";

/** The avatars that were committed from here, which a new one replaces. No other file is ever removed. */
const UPLOADED_AVATAR = /^static\/avatar-[\da-f]{8}\.\w+$/;

/** A field that is present with no value is removed. */
export type ProfileChanges = Pick<
  SiteFields,
  "title" | "description" | "links" | "approveFollowers" | "indexable"
>;

/** Changes only those fields, so that the owner's comments and layout stay. */
async function editedSiteJson(branch: Branch, changes: SiteFields): Promise<string | undefined> {
  const [bytes = Buffer.from("{}\n"), problems] = [await branch.readFile(SITE_JSON), [] as Problem[]];
  if (parseLenientJson(SITE_JSON, bytes, "{}", problems).size === 0 && problems[0])
    throw new UserError(`nothing was changed: ${describeProblem(problems[0])}`);
  const before = decodeText(bytes).text;
  const after = Object.entries(changes).reduce((text, [name, value]) => withField(text, name, value), before);
  return after === before ? undefined : `${after.trimEnd()}\n`;
}

/** The owner's profile and pins, which are `site.json` on the live branch. */
export class Profile {
  private cached: { stamp: string; fields: Promise<SiteFields> } | undefined;

  constructor(private readonly site: LiveSite) {}

  read(): Promise<SiteFields> {
    const stamp = this.site.stamp();
    if (this.cached?.stamp !== stamp) {
      const fields = this.site.read((branch) => branch.siteFields());
      fields.catch(() => (this.cached = undefined));
      this.cached = { stamp, fields };
    }
    return this.cached.fields;
  }

  /** Apps send every field each time, so those that say what is there already are left as they are written. */
  edit(wanted: ProfileChanges, avatar?: Media): Promise<void> {
    return this.commit("Edit the profile", (present) => {
      const isNew = ([name, value]: [string, unknown]): boolean =>
        JSON.stringify(value) !== JSON.stringify(present[name as keyof SiteFields]);
      const fields: SiteFields = Object.fromEntries(Object.entries(wanted).filter(isNew));
      if (!avatar) return { fields };
      const hash = createHash("sha256").update(avatar.content).digest("hex").slice(0, 8);
      const path = `static/avatar-${hash}.${avatar.extension}`;
      if (path === present.avatar) return { fields };
      const files: FileChanges = new Map([[path, avatar.content]]);
      if (present.avatar && UPLOADED_AVATAR.test(present.avatar)) files.set(present.avatar, undefined);
      return { fields: { ...fields, avatar: path }, files };
    });
  }

  /** It pins by the IRI, which stays the same if the status is moved. */
  setPinned(identifier: string, isPinned: boolean): Promise<void> {
    return this.commit(isPinned ? "Pin a status" : "Unpin a status", async ({ pinned = [] }, branch) => {
      const others: string[] = [];
      for (const pin of pinned) {
        const named = await findIfThere(branch, referenceKey([this.site.url], pin)).catch(() => undefined);
        if (pin !== identifier && named?.identifier !== identifier) others.push(pin);
      }
      if (isPinned === others.length < pinned.length) return { fields: {} };
      return {
        fields: { pinned: isPinned ? [identifier, ...others] : others.length > 0 ? others : undefined },
      };
    });
  }

  private async commit(
    message: string,
    changeFor: (present: SiteFields, branch: Branch) => Change | Promise<Change>,
  ): Promise<void> {
    await this.site.commit(async (writer) => {
      const { fields, files = [] } = await changeFor(await writer.branch.siteFields(), writer.branch);
      const json = await editedSiteJson(writer.branch, fields);
      if (json) await commitFiles(writer, new Map([...files, [SITE_JSON, json]]), message);
    });
    await this.site.publish();
  }
}

interface Change {
  fields: SiteFields;
  files?: FileChanges;
}
