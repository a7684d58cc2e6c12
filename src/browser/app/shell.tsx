import type { VNode } from "preact";
import { useErrorBoundary, useLayoutEffect, useRef } from "preact/hooks";
import { Composer } from "./compose/composer";
import { dropAbandoned } from "./compose/open-sheet";
import { queuedSheets, shelfChanges } from "./compose/shelf";
import { Inbox } from "./inbox/inbox";
import { focusView } from "./keyboard";
import { goToTop, restorePlace } from "./lists/place";
import { word } from "./page";
import { Posts } from "./posts/posts";
import { Find } from "./reading/find";
import { Bookmarks, Home, Tagged } from "./reading/home";
import { PersonView } from "./reading/person";
import { Thread } from "./reading/thread";
import { timeline } from "./reading/timeline";
import { hrefOf, route, TABS, type Route, type Tab } from "./router";
import { isOffline, isOutdated, refresh, summary, upgrade } from "./service/session";
import { Settings } from "./settings/settings";
import { Failure } from "./ui/action";
import { Icon } from "./ui/icons";
import { formatCount } from "./ui/time";
import { Toast } from "./ui/toast";

function viewFor({ view, subject }: Route): VNode {
  switch (view) {
    case "home":
      return <Home />;
    case "inbox":
      return <Inbox part={subject} />;
    case "posts":
      return <Posts part={subject} />;
    case "settings":
      return <Settings part={subject} />;
    case "thread":
      return <Thread key={subject} id={subject} />;
    case "person":
      return <PersonView key={subject} reference={subject} />;
    case "tag":
      return <Tagged tag={subject} />;
    case "find":
      return <Find words={subject} />;
    case "bookmarks":
      return <Bookmarks />;
    default:
      return <Composer />;
  }
}

/** One post that cannot be drawn must not take the tabs with it. */
function View(): VNode {
  const [error, reset] = useErrorBoundary() as [unknown, () => void];
  const isFirst = useRef(true);
  useLayoutEffect(() => {
    if (error) reset();
    restorePlace();
    if (!isFirst.current) focusView();
    isFirst.current = false;
  }, [route.value]);
  return error ? <Failure error={error} /> : viewFor(route.value);
}

function Notices(): VNode {
  void shelfChanges.value;
  const count = queuedSheets().length;
  return (
    <div class="notices" role="status">
      {isOffline.value && <p>{word("offline")}</p>}
      {count > 0 && route.value.view !== "write" && (
        <p>
          <a href={hrefOf("write")}>{word("inOutbox", { count })}</a>
        </p>
      )}
      {isOutdated.value && (
        <p>
          {word("newVersion")}{" "}
          <button class="plain" onClick={() => void upgrade()}>
            {word("reload")}
          </button>
        </p>
      )}
    </div>
  );
}

function TabLink({ name }: { name: Tab | "write" }): VNode {
  const { view, subject } = route.value;
  const unread = name === "inbox" ? (summary.value?.unread ?? 0) : 0;
  // A second tap on a tab goes to its top, and reads it again.
  const onTap = (): void => {
    if (name === "write" && view !== name) dropAbandoned();
    if (view !== name || subject) return;
    if (name === "write") return document.querySelector("textarea")?.focus();
    if (name === "home") timeline.showNewest();
    goToTop();
    refresh();
  };
  return (
    <a
      class={`tab-${name}`}
      href={hrefOf(name)}
      aria-current={view === name ? "page" : undefined}
      onClick={onTap}
    >
      <Icon name={name} />
      <span>{word(name)}</span>
      {unread > 0 && (
        <>
          <span class="badge" aria-hidden="true">
            {formatCount(unread)}
          </span>
          <span class="unseen">{word("unreadCount", { count: unread })}</span>
        </>
      )}
    </a>
  );
}

export function Shell(): VNode {
  return (
    <>
      <nav class="tabs" aria-label={word("appMenu")}>
        {[...TABS, "write" as const].map((name) => (
          <TabLink key={name} name={name} />
        ))}
      </nav>
      <main>
        <View />
        <div class="dock">
          <Toast />
          <Notices />
        </div>
      </main>
    </>
  );
}
