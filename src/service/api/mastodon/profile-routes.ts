// The owner's own account, and what apps keep with it.
import { oneLine } from "../../../model/decode";
import { isSafeLink, toStrictIri } from "../../../model/links";
import { MEDIA_TYPES, mediaKind } from "../../../model/media";
import { quoted } from "../../../model/problem";
import type { SiteLink } from "../../../model/site";
import { mediaOf } from "../../core/media";
import type { Notifications } from "../../core/notifying/notifications";
import type { Profile, ProfileChanges } from "../../core/owning/profile";
import { invalid } from "../../http/http-error";
import type { Tables } from "../../store/store";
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
  const { description = "", links, indexable = false } = entities.own;
  const source = {
    ...{
      note: description,
      privacy: visibilityName(store.settings.get("usualVisibility") ?? "public"),
      sensitive: false,
    },
    fields: links.map(({ name, url }) => ({ name, value: url, verified_at: null })),
    ...{ language: entities.language, follow_requests_count: store.followRequests.count(), indexable },
  };
  return { ...entities.accountWithId(0), source };
}

function linksIn(given: Parameters): SiteLink[] | undefined {
  const links = given.records("fields_attributes").flatMap((field) => {
    const [name, value] = [oneLine(field.get("name") ?? ""), oneLine(field.get("value") ?? "")];
    if (value === "") return [];
    if (isSafeLink(value)) return { name, url: toStrictIri(value) };
    return invalid(
      `the fields of this profile are links, and ${quoted(value)} is none. Write it like https://example.com/.`,
    );
  });
  return links.length > 0 ? links : undefined;
}

function changesIn({ given, entities }: Call): ProfileChanges {
  const line = (name: string): string | undefined => oneLine(given.text(name)) || undefined;
  return {
    // A site with no title shows its host, which an app sends back.
    ...(given.has("display_name") &&
      line("display_name") !== entities.own.name && { title: line("display_name") }),
    ...(given.has("note") && { description: line("note") }),
    ...(given.has("fields_attributes") && { links: linksIn(given) }),
    ...(given.has("locked") && { approveFollowers: given.flag("locked") || undefined }),
    ...(given.has("indexable") && { indexable: given.flag("indexable") || undefined }),
  };
}

async function editProfile(needs: Needs, call: Call): Promise<object> {
  const { given } = call;
  if (given.file("header"))
    invalid("this site has no header picture, so nothing was changed. Leave that out.");
  const [file, visibility] = [given.file("avatar"), visibilityIn(given, "source[privacy]")];
  const avatar = file && (await mediaOf(file));
  if (avatar && mediaKind(MEDIA_TYPES.get(avatar.extension) ?? "") !== "image")
    invalid("the avatar must be a picture.");
  await needs.profile.edit(changesIn(call), avatar);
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
