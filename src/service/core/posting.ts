import { randomUUID } from "node:crypto";
import type { Branch } from "../../author/git/branch";
import { deleteStatuses } from "../../author/statuses/delete";
import { editStatus, type StatusEdit } from "../../author/statuses/edit";
import { findStatus } from "../../author/statuses/find-status";
import type { ObjectWriter } from "../../author/git/object-writer";
import { postStatus, type NewStatus } from "../../author/statuses/post";
import { publishDraft } from "../../author/statuses/publish";
import { markupOf, typedText } from "../../author/statuses/text";
import { deletedAs, undeleteStatus } from "../../author/statuses/undelete";
import { UserError } from "../../model/problem";
import { statusRoute } from "../../model/routes";
import type { Status, StatusFields } from "../../model/status";
import type { Time } from "../../model/time";
import type { LiveSite } from "../site/live-site";
import { findIfThere, noStatusAt, parseAddress, statusAt, statusIfThere } from "../site/lookup";
import { revisionOf } from "../site/revision";
import type { Attempt } from "../store/attempts";
import type { Tables } from "../store/store";
import { Conflict, DeletedSince, KeyReused, Refusal } from "./errors";

/** What tells a request that is sent again from a new one. */
export interface Idempotency {
  /** An attempt is stored under the first, and looked for under all. */
  keys: readonly [string, ...string[]];
  /** Of the request's content. */
  fingerprint: string;
  /** Whether the caller chose the key. If not, the key is made from the content. */
  hasOwnKey: boolean;
}

export interface Conditions {
  idempotency?: Idempotency;
  /** The revision that the change was made from. */
  revision?: string;
}

export interface Audience {
  /** Whether the owner has said that everyone may read it, which an answer to a private message needs. */
  isMeantPublic?: boolean;
}

export interface Change extends StatusEdit, Audience {
  /** For a draft that is to be published now, the time that it gets. */
  publication?: Time;
}

/** These are called only when the change is really made, and again if a push gets in first. */
export type Compose = (branch: Branch) => Promise<NewStatus & Audience> | (NewStatus & Audience);
export type Revise = (old: Status, branch: Branch) => Promise<Change> | Change;

function requireRevision(status: Status | undefined, expected: string | undefined): void {
  const revision = status && revisionOf(status);
  if (expected !== undefined && revision !== expected) throw new Conflict(revision);
}

async function wasDeleted(branch: Branch, uuid: string): Promise<boolean> {
  for await (const { status } of deletedAs(branch, uuid.slice(-12)))
    if (status.identifier === `urn:uuid:${uuid}`) return true;
  return false;
}

/** Writes the owner's statuses and drafts. Each method returns once the site shows its change. */
export class Posting {
  constructor(
    private readonly site: LiveSite,
    private readonly store: Tables<"attempts" | "tombstones">,
  ) {}

  /** `isRepeat` says that an earlier attempt of the request had committed the status already. */
  async create(
    compose: Compose,
    idempotency?: Idempotency,
  ): Promise<{ status: StatusFields; isRepeat: boolean }> {
    const [{ site }, uuid] = [this, randomUUID()];
    const outcome = await site.commit(async (writer) => {
      const { branch } = writer;
      const found = idempotency && (await this.createdEarlier(branch, idempotency, compose));
      if (found) return { status: found, isRepeat: true };
      const { isMeantPublic, ...fields } = await compose(branch);
      if (!isMeantPublic) this.refusePrivateParent(fields.replyTo);
      // Noted before the commit, so that a repeat after a crash looks for this status.
      this.note(idempotency, { uuid });
      const status = await postStatus(writer, { ...fields, uuid });
      if (idempotency?.hasOwnKey) {
        const revision = revisionOf(await statusAt(branch, site.urls, site.addressOf(status)));
        this.note(idempotency, { uuid, revision });
      }
      return { status, isRepeat: false };
    });
    await site.publish(outcome.status);
    return outcome;
  }

  /** From here on, a request with that key makes a new status. */
  forgetAttempt({ keys }: Idempotency): void {
    for (const key of keys) this.store.attempts.delete(key);
  }

  async update(
    url: string,
    revise: Revise,
    conditions: Conditions = {},
  ): Promise<{ old: Status; status: Status }> {
    const { site } = this;
    const edited = await site.commit((writer) => this.commitEdit(writer, url, revise, conditions));
    const { old, publication } = edited;
    // Apart from the edit, which must not be made again if a push gets in before this.
    const status = publication
      ? await site.commit(async (writer) => {
          const draft = await statusAt(writer.branch, site.urls, url);
          if (!draft.draft) return draft;
          requireRevision(draft, revisionOf(edited.status));
          return publishDraft(writer, draft, publication, site);
        })
      : edited.status;
    if (!edited.isRepeat) this.note(conditions.idempotency, { revision: revisionOf(status) });
    await site.publish(status);
    return { old, status };
  }

  async delete(url: string, { revision }: Conditions = {}): Promise<void> {
    await this.site.commit(async (writer) => {
      const status = await statusAt(writer.branch, this.site.urls, url);
      requireRevision(status, revision);
      await deleteStatuses(writer, [status]);
    });
    await this.site.publish();
  }

  async undelete(url: string): Promise<void> {
    const { site } = this;
    const { id, route } = parseAddress(site.urls, url);
    const wasAtRoute = (it: Status): boolean =>
      !route || (!it.draft && [statusRoute(it), ...(it.movedFrom ?? [])].includes(route));
    const restored = await site.commit(async (writer) => {
      const present = await statusIfThere(writer.branch, site.urls, url);
      if (present) return present;
      for await (const deleted of deletedAs(writer.branch, id)) {
        if (!wasAtRoute(deleted.status)) continue;
        await undeleteStatus(writer, deleted);
        return deleted.status;
      }
      throw new UserError(`no status at ${url} was deleted lately.`);
    });
    await site.publish(restored);
  }

  private async commitEdit(
    writer: ObjectWriter,
    url: string,
    revise: Revise,
    { idempotency, revision }: Conditions,
  ): Promise<{ old: Status; status: Status; publication?: Time; isRepeat?: boolean }> {
    const { branch } = writer;
    const found = await statusIfThere(branch, this.site.urls, url);
    const earlier = idempotency && this.earlierAttempt(idempotency);
    if (found && earlier) {
      if (earlier.fingerprint !== idempotency.fingerprint)
        throw new KeyReused(this.site.addressOf(found), earlier.revision);
      return { old: found, status: found, isRepeat: true };
    }
    requireRevision(found, revision);
    const old = found ?? noStatusAt(url);
    const { publication, isMeantPublic, ...edit } = await revise(old, branch);
    if (!isMeantPublic) this.refusePrivateParent(edit.replyTo);
    const { directory } = (await editStatus(writer, old, edit)) ?? old;
    // Read again, as only git knows the attachments as they now are.
    return { old, status: await findStatus(branch, directory), publication };
  }

  private async createdEarlier(
    branch: Branch,
    idempotency: Idempotency,
    compose: Compose,
  ): Promise<Status | undefined> {
    const { uuid, fingerprint, revision } = this.earlierAttempt(idempotency) ?? {};
    if (!uuid) return undefined;
    const found = await findIfThere(branch, `urn:uuid:${uuid}`);
    if (!idempotency.hasOwnKey) return found;
    const isSame = fingerprint
      ? fingerprint === idempotency.fingerprint
      : found && (await typedText(found, markupOf(found))) === (await compose(branch)).text;
    if (found && !isSame) throw new KeyReused(this.site.addressOf(found), revision);
    if (!found && isSame && (revision || (await wasDeleted(branch, uuid)))) throw new DeletedSince();
    return found;
  }

  private earlierAttempt({ keys }: Idempotency): Attempt | undefined {
    return keys.map((key) => this.store.attempts.get(key)).find(Boolean);
  }

  private note(idempotency: Idempotency | undefined, outcome: Attempt): void {
    if (idempotency)
      this.store.attempts.set(idempotency.keys[0], { ...outcome, fingerprint: idempotency.fingerprint });
  }

  private refusePrivateParent(address: string | undefined): void {
    if (address && this.store.tombstones.isPrivateAddress(address))
      throw new Refusal(
        "mayAnswerPrivate",
        `${address} is a private message, and an answer would be public. Nothing was posted.`,
      );
  }
}
