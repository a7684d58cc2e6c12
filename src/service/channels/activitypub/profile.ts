import { wholeHandle, type Account } from "../../../model/account";
import { isWebAddress } from "../../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import { messageOf, UserError } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { escapeHtml } from "../../../render/text/html";
import type { JobRunner } from "../../jobs/job-runner";
import { hashOf } from "../../shared/hash";
import { log } from "../../shared/log";
import type { Tables } from "../../store/store";
import type { ActorDirectory } from "./actors";
import { activityJob } from "./delivery";
import type { Ids } from "./ids";
import { PUBLIC, type JsonObject } from "./json";
import type { Keys } from "./keys";

type Picture = { url: string; mediaType?: string };

function pictureAt(siteUrl: string, route: string | undefined): Picture | undefined {
  return route
    ? { url: new URL(siteUrl + route).href, mediaType: MEDIA_TYPES.get(extensionOf(route)) }
    : undefined;
}

export function avatarOf(siteUrl: string, { avatar }: Account): Picture | undefined {
  return pictureAt(siteUrl, avatar);
}

function propertiesOf({ links, fields = [] }: Account): { name: string; value: string }[] {
  return [
    ...links.map(({ name, url }) => ({
      name,
      value: `<a href="${escapeHtml(url)}" rel="me">${escapeHtml(url)}</a>`,
    })),
    ...fields.map(({ name, html }) => ({ name, value: html })),
  ];
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

/** The site's own actor. */
export class Profile {
  constructor(
    private readonly ids: Ids,
    private readonly keys: Keys,
    private readonly store: Tables<"settings" | "followers">,
    private readonly directory: ActorDirectory,
    private readonly jobs: JobRunner,
  ) {}

  /** With former `ids`, it is the actor that stays behind at that address. */
  document(account: Account, ids = this.ids): JsonObject {
    const [{ actor, key, followers, siteUrl }, { settings }] = [ids, this.store];
    const hasLeft = ids !== this.ids && settings.get("leftFor")?.[siteUrl] !== undefined;
    const { handle, name, description, alsoKnownAs } = account;
    const [aliases, avatar] = [this.knownAliases(), avatarOf(this.ids.siteUrl, account)];
    const header = pictureAt(this.ids.siteUrl, account.header);
    return {
      id: actor,
      type: "Person",
      url: `${siteUrl}/`,
      preferredUsername: handle,
      name,
      summary: description && `<p>${escapeHtml(description)}</p>`,
      icon: avatar && { type: "Image", ...avatar },
      image: header && { type: "Image", ...header },
      attachment: unlessEmpty(propertiesOf(account).map((it) => ({ type: "PropertyValue", ...it }))),
      alsoKnownAs: unlessEmpty([
        ...alsoKnownAs.map((written) => aliases.get(written) ?? written).filter(isWebAddress),
        ...ids.former.map((it) => it.actor),
      ]),
      movedTo: hasLeft ? this.ids.actor : settings.get("movedTo"),
      inbox: `${actor}/inbox`,
      endpoints: { sharedInbox: siteUrl + SERVICE_ROUTES.inbox },
      outbox: `${actor}/outbox`,
      followers,
      following: `${actor}/following`,
      featured: `${actor}/featured`,
      manuallyApprovesFollowers: account.approveFollowers ?? false,
      discoverable: true,
      indexable: account.indexable ?? false,
      publicKey: {
        id: key,
        type: "CryptographicKey",
        owner: actor,
        publicKeyPem: this.keys.get().publicKeyPem,
      },
    };
  }

  /** Tells followers of a changed profile. Returns false if one of `alsoKnownAs` could not be found. */
  async announce(account: Account): Promise<boolean> {
    const [{ settings }, known] = [this.store, this.knownAliases()];
    // Makes the key if there is none, so that the owner hears of a lost one as soon as the service starts.
    this.keys.get();
    const handles = this.handles();
    if (!handles.includes(account.handle)) settings.set("handles", [...handles, account.handle]);
    const resolved = await Promise.all(
      account.alsoKnownAs.map(async (written): Promise<[string, string][]> => {
        try {
          return [[written, known.get(written) ?? (await this.directory.lookUp(written)).account]];
        } catch (error) {
          log(`alsoKnownAs ${written} could not be looked up: ${messageOf(error)}`);
          return [];
        }
      }),
    );
    const [aliases, movedTo] = [Object.fromEntries(resolved.flat()), settings.get("movedTo")];
    const fingerprint = hashOf(JSON.stringify([account, aliases, movedTo && { movedTo }]));
    const earlier = settings.get("profile")?.fingerprint;
    if (fingerprint !== earlier)
      this.store.transaction(() => {
        settings.set("profile", { fingerprint, aliases });
        if (earlier) this.sendToFollowers(this.update(account), "profile");
      });
    return resolved.every((found) => found.length > 0);
  }

  update(account: Account): JsonObject {
    const [id, { actor }] = [this.ids.newActivity("update"), this.ids];
    return { id, type: "Update", actor, to: [PUBLIC], object: this.document(account) };
  }

  /** Asks the followers to follow another account, which must name this one among its aliases. Returns its handle. */
  async moveTo(account: Account, name: string): Promise<string> {
    const { actor, followers, siteUrl } = this.ids;
    const target = await this.directory.lookUp(name).catch((error: unknown) => {
      throw new UserError(`${name} could not be looked up: ${messageOf(error)}`);
    });
    if (!target.aliases.includes(actor))
      throw new UserError(
        `${target.handle} does not name this account yet. Add ${wholeHandle(account.handle, siteUrl)} to its aliases there, and try again.`,
      );
    this.store.transaction(() => {
      this.store.settings.set("movedTo", target.account);
      const move = {
        id: this.ids.newActivity("move"),
        type: "Move",
        actor,
        object: actor,
        target: target.account,
        to: [followers],
      };
      this.sendToFollowers(move, "move");
    });
    await this.announce(account);
    return target.handle;
  }

  /** Returns whether the account had moved. */
  async cancelMove(account: Account): Promise<boolean> {
    const hadMoved = this.store.settings.delete("movedTo");
    await this.announce(account);
    return hadMoved;
  }

  movedTo(): string | undefined {
    return this.store.settings.get("movedTo");
  }

  /** Every handle that the account has had. Old mentions and links still name the earlier ones. */
  handles(): string[] {
    return this.store.settings.get("handles") ?? [];
  }

  /** Whether the site has had a handle at any time. */
  hasExisted(): boolean {
    return this.store.settings.get("profile") !== undefined;
  }

  private knownAliases(): Map<string, string> {
    return new Map(Object.entries(this.store.settings.get("profile")?.aliases ?? {}));
  }

  private sendToFollowers(activity: JsonObject, subject: string): void {
    this.jobs.add(activityJob(activity, subject, this.store.followers.inboxes(), true));
  }
}
