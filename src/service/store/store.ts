import { ActorStore } from "./actors";
import { AnnouncementStore, PendingChangeStore } from "./announcements";
import { AttemptStore } from "./attempts";
import type { Database } from "./database";
import { DeletedStatusStore } from "./deleted-statuses";
import { FeedEntryStore } from "./feed-entries";
import { DescribedUploadStore } from "./described-uploads";
import { FollowerStore, FollowRequestStore } from "./followers";
import { FollowStore } from "./follows";
import { GrantStore } from "./grants";
import { JobStore } from "./jobs";
import { MarkStore } from "./marks";
import { migrate } from "./migrations";
import { NotificationStore } from "./notifications";
import { PeopleListStore } from "./people-lists";
import { PostListStore } from "./post-lists";
import { PostStore } from "./posts";
import { PrivatePostStore } from "./private-posts";
import { PushSubscriptionStore } from "./push-subscriptions";
import { ResponseStore } from "./responses";
import { RuleStore } from "./rules";
import { SettingStore } from "./settings";
import { SpreadStore } from "./spread";
import { StatusStore } from "./statuses";
import { TombstoneStore } from "./tombstones";
import { UnpublishedChangeStore } from "./unpublished-changes";
import { UploadStore } from "./uploads";

/** The typed queries, by table. A part of the service declares with `Tables` which of them it uses. */
export interface Store {
  transaction: <T>(change: () => T) => T;
  checkpoint: () => void;
  copyTo: (destination: string) => Promise<void>;
  changeCount: () => number;
  actors: ActorStore;
  announcements: AnnouncementStore;
  attempts: AttemptStore;
  deletedStatuses: DeletedStatusStore;
  feedEntries: FeedEntryStore;
  describedUploads: DescribedUploadStore;
  followers: FollowerStore;
  followRequests: FollowRequestStore;
  follows: FollowStore;
  grants: GrantStore;
  jobs: JobStore;
  marks: MarkStore;
  notifications: NotificationStore;
  pendingChanges: PendingChangeStore;
  peopleLists: PeopleListStore;
  postLists: PostListStore;
  posts: PostStore;
  privatePosts: PrivatePostStore;
  pushSubscriptions: PushSubscriptionStore;
  responses: ResponseStore;
  rules: RuleStore;
  settings: SettingStore;
  spread: SpreadStore;
  statuses: StatusStore;
  tombstones: TombstoneStore;
  unpublishedChanges: UnpublishedChangeStore;
  uploads: UploadStore;
}

export type Tables<Names extends keyof Store> = Pick<Store, Names | "transaction">;

export function createStore(database: Database): Store {
  migrate(database);
  const [actors, deletedStatuses] = [new ActorStore(database), new DeletedStatusStore(database)];
  return {
    transaction: (change) => database.transaction(change),
    checkpoint: () => database.checkpoint(),
    copyTo: (destination) => database.copyTo(destination),
    changeCount: () => database.changeCount(),
    actors,
    announcements: new AnnouncementStore(database),
    attempts: new AttemptStore(database),
    deletedStatuses,
    feedEntries: new FeedEntryStore(database),
    describedUploads: new DescribedUploadStore(database),
    followers: new FollowerStore(database),
    followRequests: new FollowRequestStore(database),
    follows: new FollowStore(database),
    grants: new GrantStore(database),
    jobs: new JobStore(database),
    marks: new MarkStore(database),
    notifications: new NotificationStore(database),
    pendingChanges: new PendingChangeStore(database),
    peopleLists: new PeopleListStore(database),
    postLists: new PostListStore(database),
    posts: new PostStore(database, actors),
    privatePosts: new PrivatePostStore(database),
    pushSubscriptions: new PushSubscriptionStore(database),
    responses: new ResponseStore(database, actors),
    rules: new RuleStore(database),
    settings: new SettingStore(database),
    spread: new SpreadStore(database),
    statuses: new StatusStore(database, deletedStatuses),
    tombstones: new TombstoneStore(database),
    unpublishedChanges: new UnpublishedChangeStore(database),
    uploads: new UploadStore(database),
  };
}
