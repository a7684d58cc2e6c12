// The profile, who is signed in, the service's health, and Web Push.
import * as z from "zod/mini";
import { version } from "../../../../package.json";
import { oneLine } from "../../../model/decode";
import { isPictureExtension } from "../../../model/media";
import { parseUrl } from "../../../model/parse-url";
import { PROFILE_PICTURES, type ProfilePicture } from "../../../model/profile-pictures";
import { routeOfFile } from "../../../model/routes";
import { utcDateTime } from "../../../model/time";
import type { Access } from "../../core/access";
import type { Announcer } from "../../core/announcing/announcer";
import type { WebPush } from "../../core/push/web-push";
import type { Profile, ProfileChanges } from "../../core/owning/profile";
import { invalid } from "../../http/http-error";
import type { JobRunner } from "../../jobs/job-runner";
import { healthCheck } from "../../site/health";
import type { LiveSite } from "../../site/live-site";
import type { PublishedSite } from "../../site/published-site";
import type { Tables } from "../../store/store";
import type { Media } from "../../store/uploads";
import type { Health, ProfileFields } from "../../wire/app-calls";
import { checkedUrl } from "../micropub/properties";
import type { UploadAddresses } from "../micropub/uploads";
import { NOTHING, type Handlers } from "./handler";

export interface SettingsNeeds {
  site: LiveSite;
  store: Tables<"follows">;
  published: PublishedSite;
  profile: Profile;
  uploads: UploadAddresses;
  access: Access;
  jobs: JobRunner;
  announcer: Announcer;
  webPush: WebPush;
}

const FILLED = z.string().check(z.trim(), z.minLength(1));
const MAX_FAILING_LISTED = 20;
const PUBLISHING_TROUBLES: Partial<Record<string, Health["publishing"]>> = {
  "the disk is full": "diskFull",
  "the last publish failed": "publishFailed",
};

/** Only the fields that were sent, so that an edit from another device stays. */
function changesOf({
  title,
  description,
  links,
  fields,
  approveFollowers,
}: Partial<ProfileFields>): ProfileChanges {
  const checked = links?.map(({ name, url }) => ({
    name: oneLine(name),
    url: checkedUrl(url.trim(), "a link"),
  }));
  const named = fields?.map(({ name, value }) => ({ name: oneLine(name), value: oneLine(value) }));
  return {
    ...(named && { fields: named.length > 0 ? named : undefined }),
    ...(title !== undefined && { title: oneLine(title) || undefined }),
    ...(description !== undefined && { description: oneLine(description) || undefined }),
    ...(checked && { links: checked.length > 0 ? checked : undefined }),
    ...(approveFollowers !== undefined && { approveFollowers: approveFollowers || undefined }),
  };
}

function uploadedPicture({ uploads }: SettingsNeeds, url: string): Media {
  const media = uploads.named(url.replace(/^.*\//, ""));
  return media && isPictureExtension(media.extension) ? media : invalid("that is no uploaded picture.");
}

/** A site with no handle publishes no account, and then only a static file's address is known. */
function addressOfPicture(
  { site, published }: SettingsNeeds,
  kind: ProfilePicture,
  path = "",
): string | undefined {
  const staticFile = /^static\/(.+)/.exec(path)?.[1];
  const route = published.account()?.[kind] ?? (staticFile && routeOfFile(staticFile));
  return route && site.url + route;
}

function healthOf({ store, jobs, announcer }: SettingsNeeds, trouble: string | undefined): Health {
  return {
    version,
    publishing: trouble ? (PUBLISHING_TROUBLES[trouble] ?? "repositoryUnreadable") : undefined,
    waitingDeliveries: jobs.countWaiting() + announcer.countPending(),
    failing: jobs
      .queues()
      .filter(({ failure }) => failure !== undefined)
      .slice(0, MAX_FAILING_LISTED)
      .map(({ target, count, since }) => ({
        host: parseUrl(target)?.host ?? target,
        count,
        since: utcDateTime(since),
      })),
    unreachableFeeds: store.follows.list().filter((it) => it.trouble).length,
    heldDeletions: announcer.countHeldDeletions(),
  };
}

export function settingsCalls(
  needs: SettingsNeeds,
): Handlers<
  "profile" | "editProfile" | "signIns" | "revoke" | "health" | "sendDeletions" | "push" | "setPush"
> {
  const { site, profile, access, announcer, webPush } = needs;
  const findTrouble = healthCheck(site);
  return {
    profile: {
      input: NOTHING,
      run: async () => {
        const stored = await profile.read();
        const { title = "", description = "", links = [], fields = [], approveFollowers = false } = stored;
        const [avatar, header] = PROFILE_PICTURES.map((kind) => addressOfPicture(needs, kind, stored[kind]));
        return {
          title,
          description,
          links: [...links],
          fields: [...fields],
          approveFollowers,
          avatar,
          header,
        };
      },
    },
    editProfile: {
      input: z.partial(
        z.object({
          title: z.string(),
          description: z.string(),
          approveFollowers: z.boolean(),
          avatar: z.string(),
          header: z.string(),
          fields: z.array(z.object({ name: FILLED, value: FILLED })),
          links: z.array(z.object({ name: z.string(), url: z.string() })),
        }),
      ),
      run: async ({ avatar, header, ...fields }) => {
        const changes = { ...changesOf(fields), ...(header && { header: uploadedPicture(needs, header) }) };
        await profile.edit(changes, avatar ? uploadedPicture(needs, avatar) : undefined);
        return null;
      },
    },
    signIns: {
      input: NOTHING,
      run: (_, browser) =>
        access.list().map(([id, { name, kind, created }]) => ({
          ...{ id, name, created, isThisBrowser: id === browser.hash },
          kind: kind === "browser" ? kind : "app",
        })),
    },
    revoke: { input: z.object({ id: z.string() }), run: ({ id }) => (access.revoke(id), null) },
    health: { input: NOTHING, run: async () => healthOf(needs, await findTrouble()) },
    sendDeletions: { input: NOTHING, run: () => (announcer.releaseDeletions(), null) },
    push: {
      input: NOTHING,
      run: (_, { hash }) => ({ publicKey: webPush.publicKey(), endpoint: webPush.endpointOf(hash) }),
    },
    setPush: {
      input: z.object({
        subscription: z.optional(
          z.object({ endpoint: z.string(), keys: z.object({ p256dh: z.string(), auth: z.string() }) }),
        ),
      }),
      run: ({ subscription }, { hash }) => {
        if (subscription) webPush.subscribe(hash, subscription);
        else webPush.unsubscribe(hash);
        return null;
      },
    },
  };
}
