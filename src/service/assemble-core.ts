// The core and the channels, in the order in which they need each other.
import type { NetworkPolicy } from "../network/guarded-fetch";
import { setUpActivityPub } from "./channels/activitypub/setup";
import { setUpFeeds } from "./channels/feeds/setup";
import { Access } from "./core/access";
import { AccountFile } from "./core/account-file";
import { Announcer } from "./core/announcing/announcer";
import { ChangeCollector } from "./core/announcing/collect-changes";
import type { Channel } from "./core/channel";
import { Followers } from "./core/following/followers";
import { Following } from "./core/following/following";
import { People } from "./core/following/people";
import { Silencing } from "./core/following/silencing";
import { HealthReport } from "./core/health-report";
import { Inbox } from "./core/notifying/inbox";
import { Notifications } from "./core/notifying/notifications";
import { Notifier, NOTIFY_JOB } from "./core/notifying/notifier";
import { notifyCommandHandler } from "./core/notifying/notify-command";
import { Reminder } from "./core/notifying/reminder";
import { Overflows } from "./core/overflows";
import { DescribedUploads } from "./core/owning/described-uploads";
import { OwnPosts } from "./core/owning/own-posts";
import { Profile } from "./core/owning/profile";
import { Posting } from "./core/posting";
import { ParentFinder } from "./core/private/parent-finder";
import { PrivateFiles } from "./core/private/private-files";
import { PrivatePosting } from "./core/private/private-posting";
import { pushHandler } from "./core/push/push-job";
import { PUSH_JOB, WebPush } from "./core/push/web-push";
import { Conversations } from "./core/reading/conversations";
import { MediaLinks } from "./core/reading/media-links";
import { PostFinder } from "./core/reading/post-finder";
import { PostIntake } from "./core/reading/post-intake";
import { PostLists } from "./core/reading/post-lists";
import { PostViews } from "./core/reading/post-views";
import { Reacting } from "./core/reading/reacting";
import { Timeline } from "./core/reading/timeline";
import { ResponseIntake } from "./core/responses/intake";
import { ResponseListing } from "./core/responses/listing";
import { Moderation } from "./core/responses/moderation";
import { ResponsePublisher } from "./core/responses/publisher";
import { Rules } from "./core/responses/rules";
import { UndoableDecisions } from "./core/responses/undoable-decisions";
import { Uploads } from "./core/uploads";
import { JobRunner } from "./jobs/job-runner";
import type { LiveSite } from "./site/live-site";
import { PublishedSite } from "./site/published-site";
import { ResponsesRef } from "./site/responses-ref";
import { StatusIndex } from "./site/status-index";
import type { ServiceFolder } from "./store/folder";
import type { Store } from "./store/store";

export type Parts = ReturnType<typeof assembleCore>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The type would only repeat the list below.
export function assembleCore(site: LiveSite, store: Store, folder: ServiceFolder, network: NetworkPolicy) {
  const index = new StatusIndex(site, store);
  const published = new PublishedSite(site, index);
  const jobs = new JobRunner(store.jobs);
  const [rules, overflows] = [new Rules(store.rules), new Overflows(store.settings)];
  const { notifyCommand } = site.settings;
  const webPush = new WebPush(site.url, store, jobs, network);
  const notifier = new Notifier(store, rules, notifyCommand ? jobs : undefined, webPush);

  // What arrives from other sites.
  const publisher = new ResponsePublisher(site, new ResponsesRef(site), store);
  const intake = new ResponseIntake(store, rules, publisher, overflows, notifier);
  const postIntake = new PostIntake(store, rules);
  const forChannels = {
    site,
    published,
    index,
    store,
    jobs,
    network,
    rules,
    intake,
    postIntake,
    notifier,
    overflows,
  };
  const [activityPub, feeds] = [setUpActivityPub(forChannels), setUpFeeds(forChannels)];
  const { federation } = activityPub;
  const channels: Channel[] = [activityPub.channel];

  // What the owner does.
  const followers = new Followers(published, store, federation, jobs, notifier, overflows);
  const following = new Following(site.url, store, rules, jobs, [activityPub.follower, feeds.follower]);
  const silencing = new Silencing(store, rules, following, followers);
  const mediaLinks = new MediaLinks(site.url, store.settings);
  const views = new PostViews(site.url, published, store, mediaLinks);
  const finder = new PostFinder(published, index, store, federation, postIntake);
  const parents = new ParentFinder(site.url, published, store, finder, views);
  const privateFiles = new PrivateFiles(site.url, store.uploads);
  const notifications = new Notifications(store, rules, views);
  jobs.register(NOTIFY_JOB, notifyCommandHandler(notifyCommand, notifications, index));
  jobs.register(PUSH_JOB, pushHandler(webPush, notifications));
  const [posting, uploads] = [new Posting(site, store), new Uploads(store.uploads)];
  const privatePosting = new PrivatePosting(site.url, store, federation, parents, privateFiles, jobs, rules);
  const describedUploads = new DescribedUploads(site.url, uploads, store);
  const timeline = new Timeline(store, rules, views, finder);
  const listing = new ResponseListing(store, published);
  const moderation = new Moderation(store, rules, intake, publisher, published, silencing);

  return {
    ...{ ...forChannels, folder, publisher, activityPub, feeds, channels, federation },
    ...{ followers, following, silencing, mediaLinks, views, finder, parents, privateFiles, notifications },
    access: new Access(store.grants),
    ...{ posting, uploads, privatePosting, describedUploads, timeline, moderation },
    ownPosts: new OwnPosts(site, index, store, posting, privatePosting, privateFiles, describedUploads),
    health: new HealthReport(site, jobs, store, activityPub.keys),
    profile: new Profile(site),
    webPush,
    people: new People(store, rules, following, silencing, moderation, activityPub.follower),
    postLists: new PostLists(store, views, timeline),
    conversations: new Conversations(store, rules),
    reacting: new Reacting(store, federation, jobs),
    listing,
    inbox: new Inbox(store, rules, views, listing),
    decisions: new UndoableDecisions(store, rules, intake, moderation),
    reminder: new Reminder(site.gitDirectory, folder.fileMode, store),
    collector: new ChangeCollector(site, published, store),
    announcer: new Announcer(site.urls, published, store, jobs, channels),
    accountFile: new AccountFile(site.urls, store, rules, intake, publisher),
  };
}
