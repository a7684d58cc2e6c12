import { ActorStore } from "./actors";
import { AnnouncementStore, PendingChangeStore } from "./announcements";
import { AttemptStore } from "./attempts";
import type { Database } from "./database";
import { FollowerStore } from "./followers";
import { GrantStore } from "./grants";
import { JobStore } from "./jobs";
import { migrate } from "./migrations";
import { ResponseStore } from "./responses";
import { RuleStore } from "./rules";
import { SettingStore } from "./settings";
import { StatusStore } from "./statuses";
import { TombstoneStore } from "./tombstones";
import { UnpublishedChangeStore } from "./unpublished-changes";
import { UploadStore } from "./uploads";

/** The typed queries, by table. A part of the service declares with `Tables` which of them it uses. */
export interface Store {
  transaction: <T>(change: () => T) => T;
  checkpoint: () => void;
  actors: ActorStore;
  announcements: AnnouncementStore;
  attempts: AttemptStore;
  followers: FollowerStore;
  grants: GrantStore;
  jobs: JobStore;
  pendingChanges: PendingChangeStore;
  responses: ResponseStore;
  rules: RuleStore;
  settings: SettingStore;
  statuses: StatusStore;
  tombstones: TombstoneStore;
  unpublishedChanges: UnpublishedChangeStore;
  uploads: UploadStore;
}

export type Tables<Names extends keyof Store> = Pick<Store, Names | "transaction">;

export function createStore(database: Database): Store {
  migrate(database);
  const actors = new ActorStore(database);
  return {
    transaction: (change) => database.transaction(change),
    checkpoint: () => database.checkpoint(),
    actors,
    announcements: new AnnouncementStore(database),
    attempts: new AttemptStore(database),
    followers: new FollowerStore(database),
    grants: new GrantStore(database),
    jobs: new JobStore(database),
    pendingChanges: new PendingChangeStore(database),
    responses: new ResponseStore(database, actors),
    rules: new RuleStore(database),
    settings: new SettingStore(database),
    statuses: new StatusStore(database),
    tombstones: new TombstoneStore(database),
    unpublishedChanges: new UnpublishedChangeStore(database),
    uploads: new UploadStore(database),
  };
}
