// Direct and followers-only posts through Micropub.
import type { Markup } from "../../../model/status";
import { mediaKind } from "../../../model/media";
import type { PrivateVisibility } from "../../../model/visibility";
import type { Idempotency } from "../../core/posting";
import { revisionOfPrivate, type PrivatePost, type PrivatePosting } from "../../core/private/private-posting";
import { invalid } from "../../http/http-error";
import { requireScope, type Caller } from "../auth/authenticator";
import { NEEDED } from "../auth/scopes";
import { Composition } from "./composition";
import { composeWords, isFuture } from "./create";
import { applied } from "./operations";
import {
  isDraft,
  languageOf,
  lineOf,
  MEDIA_PROPERTIES,
  mediaValuesOf,
  replyOf,
  requestedMarkup,
  textsOf,
  timeOf,
  visibilityOf,
} from "./properties";
import type { Operations, Properties } from "./request";
import type { Source } from "./source";
import type { UploadAddresses } from "./uploads";

export function appOf(caller: Caller): string {
  return caller.kind === "browser" ? "browser" : `app ${caller.name}`;
}

function refuseWaiting(caller: Caller, properties: Properties): void {
  if (isDraft(properties) || isFuture(caller, timeOf(properties)))
    invalid("a private post is sent at once, as drafts are kept in git. Nothing was changed.");
}

function propertiesOf({ post, source }: PrivatePost): Properties {
  const { visibility, title, summary, language, edited, attachments = [] } = post.content;
  const single = {
    ...{
      content: source.text,
      name: title,
      summary,
      lang: language,
      "in-reply-to": post.parent,
      url: post.url,
    },
    ...{ published: post.published, updated: edited, "post-status": "published" },
    visibility: visibility === "direct" ? "private" : visibility,
  };
  const properties = new Map<string, readonly unknown[]>(
    Object.entries(single).flatMap(([name, value]) => (value ? [[name, [value]]] : [])),
  );
  for (const { mediaType = "", url: value, description: alt } of attachments) {
    const name = mediaKind(mediaType) === "image" ? "photo" : mediaKind(mediaType);
    properties.set(name, [...(properties.get(name) ?? []), alt ? { value, alt } : value]);
  }
  return properties;
}

export class PrivateEntries {
  constructor(
    private readonly posting: PrivatePosting,
    private readonly uploads: UploadAddresses,
  ) {}

  /** An app reaches only what it has written itself, since its token was not given for reading private messages. */
  find(caller: Caller, url: string): PrivatePost | undefined {
    const found = this.posting.find(url);
    return found && (caller.kind === "browser" || found.source.app === appOf(caller)) ? found : undefined;
  }

  async create(
    caller: Caller,
    properties: Properties,
    { visibility, markup }: { visibility: PrivateVisibility; markup: Markup },
    idempotency: Idempotency,
  ): Promise<{ url: string; isRepeat: boolean }> {
    requireScope(caller, NEEDED.publish);
    refuseWaiting(caller, properties);
    // Before the uploads are read, as the first attempt has used them up.
    const earlier = this.posting.createdEarlier(idempotency);
    if (earlier) return { url: earlier.post.url, isRepeat: true };
    const { composition, words } = await composeWords(this.uploads, properties, markup);
    const fields = { ...words, visibility, replyTo: replyOf(properties) || undefined, app: appOf(caller) };
    const { post, isRepeat } = await this.posting.create(fields, idempotency);
    composition.discardUploads();
    return { url: post.url, isRepeat };
  }

  ensureKeyUnused(idempotency: Idempotency): void {
    this.posting.ensureKeyUnused(idempotency);
  }

  source(found: PrivatePost): Source {
    const ours = {
      markup: found.source.markup,
      revision: revisionOfPrivate(found),
      previews: {},
      to: found.recipients.map(({ handle }) => handle),
    };
    return { properties: propertiesOf(found), ours };
  }

  async update(caller: Caller, old: PrivatePost, operations: Operations, revision?: string): Promise<void> {
    const { url, content, parent } = old.post;
    const after = applied(propertiesOf(old), operations);
    refuseWaiting(caller, after);
    if (
      (visibilityOf(after) ?? content.visibility) !== content.visibility ||
      lineOf(after, "in-reply-to") !== (parent ?? "")
    )
      invalid("a private post keeps its visibility, and what it answers. Delete it, and post it again.");
    const composition = new Composition(this.uploads, after, requestedMarkup(after) ?? old.source.markup);
    const attached = (content.attachments ?? []).map((it) => it.url);
    const [unlisted, descriptions] = [new Set(attached.keys()), new Map<number, string>()];
    for (const media of MEDIA_PROPERTIES.flatMap((name) => mediaValuesOf(after, name))) {
      const place = attached.findIndex((it) => it === media.value);
      if (unlisted.delete(place) && media.alt !== undefined) descriptions.set(place, media.alt);
      if (place < 0) await composition.add(media);
    }
    const { text, markup, attachments: attach } = composition;
    const words = {
      text,
      markup,
      title: lineOf(after, "name"),
      summary: textsOf(after, "summary").join("\n"),
    };
    await this.posting.edit(
      url,
      { ...words, language: languageOf(after), attach, detach: [...unlisted], descriptions },
      revision,
    );
    composition.discardUploads();
  }

  delete({ post }: PrivatePost, revision?: string): void {
    this.posting.delete(post.url, revision);
  }
}
