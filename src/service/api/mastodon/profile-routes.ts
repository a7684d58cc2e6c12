// The owner's own account, and what apps keep with it.
import { oneLine } from "../../../model/decode";
import { isSafeLink, toStrictIri } from "../../../model/links";
import { isPictureExtension } from "../../../model/media";
import { quoted } from "../../../model/problem";
import type { ProfilePicture } from "../../../model/profile-pictures";
import type { ProfileField, SiteLink } from "../../../model/site";
import { mediaOf } from "../../core/media";
import type { Notifications } from "../../core/notifying/notifications";
import type { Profile, ProfileChanges } from "../../core/owning/profile";
import { invalid } from "../../http/http-error";
import type { Tables } from "../../store/store";
import type { Media } from "../../store/uploads";
import type { Entities } from "./entities";
import type { Parameters } from "./parameters";
import { route, type Call, type Route } from "./route";
import { visibilityIn, visibilityName } from "./visibility";

interface Needs {
  store: Tables<"settings" | "followRequests">;
  profile: Profile;
  notifications: Notifications;
  /** For an answer that must show what has just been committed. */
  newEntities: () => Promise<Entities>;
}

const MARKERS = ["home", "notifications"] as const;

function credentialsOf({ store }: Needs, entities: Entities): object {
  const { description = "", links, fields = [], indexable = false } = entities.own;
  const source = {
    ...{
      note: description,
      privacy: visibilityName(store.settings.get("usualVisibility") ?? "public"),
      sensitive: false,
    },
    fields: [...links.map(({ name, url }) => ({ name, value: url })), ...fields].map(({ name, value }) => ({
      name,
      value,
      verified_at: null,
    })),
    ...{ language: entities.language, follow_requests_count: store.followRequests.count(), indexable },
  };
  return { ...entities.accountWithId(0), source };
}

/**
 * Apps know one list, which is the site's links and then its named fields. The addresses at its start are links, up to
 * the first that is a named field already, so the order is kept and an unchanged list changes nothing.
 */
function linksAndFieldsIn({ given, entities }: Call): Pick<ProfileChanges, "links" | "fields"> {
  const { links: ownLinks, fields: ownFields = [] } = entities.own;
  const [links, fields] = [[] as SiteLink[], [] as ProfileField[]];
  for (const record of given.records("fields_attributes")) {
    const [name, value] = [oneLine(record.get("name") ?? ""), oneLine(record.get("value") ?? "")];
    if (value === "") continue;
    const wasLink = ownLinks.some(({ url }) => url === value);
    const isAddress = isSafeLink(value) && /^(?:mailto:|[^:]+:\/\/)/i.test(value);
    const isLink = wasLink || (isAddress && !ownFields.some((it) => it.name === name));
    if (isLink && (fields.length === 0 || name === "")) links.push({ name, url: toStrictIri(value) });
    else if (name === "")
      invalid(`the field ${quoted(value)} has no name, so nothing was changed. Give it one.`);
    else fields.push({ name, value });
  }
  return { links: links.length > 0 ? links : undefined, fields: fields.length > 0 ? fields : undefined };
}

async function pictureIn(given: Parameters, kind: ProfilePicture): Promise<Media | undefined> {
  const file = given.file(kind);
  const picture = file && (await mediaOf(file));
  if (picture && !isPictureExtension(picture.extension)) invalid(`the ${kind} must be a picture.`);
  return picture;
}

function changesIn(call: Call): ProfileChanges {
  const { given, entities } = call;
  const line = (name: string): string | undefined => oneLine(given.text(name)) || undefined;
  return {
    // A site with no title shows its host, which an app sends back.
    ...(given.has("display_name") &&
      line("display_name") !== entities.own.name && { title: line("display_name") }),
    ...(given.has("note") && { description: line("note") }),
    ...(given.has("fields_attributes") && linksAndFieldsIn(call)),
    ...(given.has("locked") && { approveFollowers: given.flag("locked") || undefined }),
    ...(given.has("indexable") && { indexable: given.flag("indexable") || undefined }),
  };
}

async function editProfile(needs: Needs, call: Call): Promise<object> {
  const { given } = call;
  const visibility = visibilityIn(given, "source[privacy]");
  const [avatar, header] = [await pictureIn(given, "avatar"), await pictureIn(given, "header")];
  await needs.profile.edit({ ...changesIn(call), ...(header && { header }) }, avatar);
  if (visibility) needs.store.settings.set("usualVisibility", visibility);
  return credentialsOf(needs, await needs.newEntities());
}

function markersOf({ store }: Needs, names: readonly string[]): object {
  const markers = Object.entries(store.settings.get("markers") ?? {}).filter(([name]) =>
    names.includes(name),
  );
  return Object.fromEntries(
    markers.map(([name, { id, version, savedAt }]) => [
      name,
      { last_read_id: id, version, updated_at: new Date(savedAt).toISOString() },
    ]),
  );
}

function saveMarkers(needs: Needs, { given }: Call): object {
  const markers = needs.store.settings.get("markers") ?? {};
  const names = MARKERS.filter((name) => given.has(`${name}[last_read_id]`));
  for (const name of names) {
    const id = given.text(`${name}[last_read_id]`);
    if (!/^\d{1,19}$/.test(id)) invalid(`${name}[last_read_id] must be an id.`);
    markers[name] = { id, version: (markers[name]?.version ?? 0) + 1, savedAt: Date.now() };
    if (name === "notifications")
      needs.notifications.markReadUpTo(Math.min(Number(id), Number.MAX_SAFE_INTEGER));
  }
  needs.store.settings.set("markers", markers);
  return markersOf(needs, names);
}

export function profileRoutes(needs: Needs): Route[] {
  return [
    route("GET /api/v1/accounts/verify_credentials", "profile", ({ entities }) =>
      credentialsOf(needs, entities),
    ),
    route("PATCH /api/v1/accounts/update_credentials", "write:accounts", (call) => editProfile(needs, call)),
    route("DELETE /api/v1/profile/header", "write:accounts", async () => {
      await needs.profile.edit({ header: undefined });
      return credentialsOf(needs, await needs.newEntities());
    }),
    route("GET /api/v1/preferences", "read:accounts", ({ entities }) => ({
      "posting:default:visibility": visibilityName(needs.store.settings.get("usualVisibility") ?? "public"),
      "posting:default:sensitive": false,
      "posting:default:language": entities.language.replace(/-.*/, ""),
      "reading:expand:media": "default",
      "reading:expand:spoilers": false,
      "reading:autoplay:gifs": false,
    })),
    route("GET /api/v1/markers", "read:statuses", ({ given }) => markersOf(needs, given.list("timeline"))),
    route("POST /api/v1/markers", "write:statuses", (call) => saveMarkers(needs, call)),
  ].flat();
}
