import { createHash } from "node:crypto";
import type { Branch } from "../../../author/git/branch";
import { commitFiles, type FileChanges } from "../../../author/git/commit";
import { editedSiteJson } from "../../../model/edit-site-json";
import { isStoredPicture, storedPictureStem, type ProfilePicture } from "../../../model/profile-pictures";
import { referenceKey } from "../../../model/references";
import { SITE_JSON, type SiteFields } from "../../../model/site-json";
import type { LiveSite } from "../../site/live-site";
import { findIfThere } from "../../site/lookup";
import type { Media } from "../../store/uploads";

/** A field that is present with no value is removed. */
export type ProfileChanges = Pick<
  SiteFields,
  "title" | "description" | "links" | "fields" | "approveFollowers" | "indexable"
> & { header?: Media };

/** With no `picture`, it removes the present one. */
function pictureChange(kind: ProfilePicture, picture: Media | undefined, present: SiteFields): Change {
  const [old, files] = [present[kind], new Map() as FileChanges];
  let path: string | undefined;
  if (picture) {
    const digest = createHash("sha256").update(picture.content).digest("hex");
    path = `${storedPictureStem(kind, digest)}.${picture.extension}`;
    files.set(path, picture.content);
  }
  if (path === old) return { fields: {} };
  const isShared = present.avatar === present.header;
  if (old && isStoredPicture(kind, old) && !isShared) files.set(old, undefined);
  return { fields: { [kind]: path }, files };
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
      const { header, ...words } = wanted;
      const changes: Change[] = [
        { fields: Object.fromEntries(Object.entries(words).filter(isNew)) },
        ...(avatar ? [pictureChange("avatar", avatar, present)] : []),
        ...("header" in wanted ? [pictureChange("header", header, present)] : []),
      ];
      return {
        fields: Object.fromEntries(changes.flatMap(({ fields }) => Object.entries(fields))),
        files: new Map(changes.flatMap(({ files = [] }) => [...files])),
      };
    });
  }

  /** It pins by the IRI, which stays the same if the status is moved. */
  setPinned(identifier: string, isPinned: boolean): Promise<void> {
    return this.commit(isPinned ? "Pin a status" : "Unpin a status", async ({ pinned = [] }, branch) => {
      const others: string[] = [];
      for (const pin of pinned) {
        const named = await findIfThere(branch, referenceKey(this.site.urls, pin)).catch(() => undefined);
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
      const json = editedSiteJson(await writer.branch.readFile(SITE_JSON), fields);
      if (json) await commitFiles(writer, new Map([...files, [SITE_JSON, json]]), message);
    });
    await this.site.publish();
  }
}

interface Change {
  fields: SiteFields;
  files?: FileChanges;
}
