import { version } from "../../../../package.json";
import { MAX_SHOWN_ATTACHMENTS } from "../../../model/account";
import { MEDIA_TYPES } from "../../../model/media";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { BODY_LIMITS } from "../../http/body";
import type { PublishedSite } from "../../site/published-site";
import { route, type Call, type Route } from "./route";

/** Apps choose the routes that they call by the first number. Later ones would call for grouped notifications. */
const VERSION = `4.2.0 (compatible; status-git ${version})`;
/** The limit that an app enforces. A status may be longer, but other servers refuse a very large one. */
const MAX_CHARACTERS = 20_000;
const MAX_PIXELS = 33_177_600;
/** A request has some bytes besides its file. */
const MAX_FILE_BYTES = BODY_LIMITS.files - BODY_LIMITS.small;

const CONFIGURATION = {
  accounts: { max_featured_tags: 0, max_pinned_statuses: 20 },
  statuses: {
    max_characters: MAX_CHARACTERS,
    max_media_attachments: MAX_SHOWN_ATTACHMENTS,
    characters_reserved_per_url: 23,
  },
  media_attachments: {
    supported_mime_types: [...new Set(MEDIA_TYPES.values())],
    description_limit: 10_000,
    ...{ image_size_limit: MAX_FILE_BYTES, image_matrix_limit: MAX_PIXELS },
    ...{ video_size_limit: MAX_FILE_BYTES, video_matrix_limit: MAX_PIXELS, video_frame_rate_limit: 120 },
  },
  polls: { max_options: 0, max_characters_per_option: 0, min_expiration: 0, max_expiration: 0 },
};

/** These routes are public, so they count nothing that the site does not show. */
export function instanceRoutes({ published }: { published: Pick<PublishedSite, "total"> }): Route[] {
  const factsOf = ({
    entities: { own, siteUrl, language },
  }: Call): Record<"host" | "description" | "thumbnail", string> & { common: object } => ({
    host: new URL(siteUrl).host,
    description: own.description ?? "",
    thumbnail: siteUrl + (own.avatar ?? SERVICE_ROUTES.icon),
    common: {
      title: own.name,
      version: VERSION,
      description: own.description ?? "",
      languages: [language],
      rules: [],
    },
  });
  return [
    route("GET /api/v1/instance", "public", (call) => {
      const { host, description, thumbnail, common } = factsOf(call);
      return {
        ...{
          ...common,
          uri: host,
          short_description: description,
          email: "",
          thumbnail,
          contact_account: null,
        },
        urls: { streaming_api: null },
        stats: { user_count: 1, status_count: published.total(), domain_count: 0 },
        ...{ registrations: false, approval_required: false, invites_enabled: false },
        ...{ configuration: CONFIGURATION, max_toot_chars: MAX_CHARACTERS },
      };
    }),
    route("GET /api/v2/instance", "public", (call) => {
      const { host, thumbnail, common } = factsOf(call);
      return {
        ...{ ...common, domain: host, source_url: "", thumbnail: { url: thumbnail }, icon: [] },
        usage: { users: { active_month: 1 } },
        configuration: {
          ...CONFIGURATION,
          urls: { streaming: null, status: null },
          translation: { enabled: false },
        },
        registrations: { enabled: false, approval_required: false, message: null },
        contact: { email: "", account: null },
      };
    }),
  ].flat();
}
