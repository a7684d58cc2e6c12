import type { InputHTMLAttributes, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { isPrivate, VISIBILITIES, type Visibility } from "../../../model/visibility";
import type { WordName } from "../../../model/words";
import { ListView } from "../lists/list-view";
import { word } from "../page";
import { recentPosts } from "../posts/own-lists";
import { OwnPostEntry } from "../posts/own-post";
import { PostBody } from "../reading/post-body";
import { VISIBILITY_WORDS } from "../reading/visibility";
import { AccountLink } from "../ui/account";
import { useAction } from "../ui/action";
import { Heading, LinkToSite } from "../ui/heading";
import { Icon } from "../ui/icons";
import { Attached } from "./attached";
import { Audience } from "./audience";
import { attach, change, changeField, errand, isSending, sheet } from "./open-sheet";
import { OutcomeLine } from "./outcome";
import { answered, findAnswered, isForLater, stopReplying, withVisibility } from "./replying";
import { replyLabelOf, type Sheet, type TextField } from "./sheet";
import { cancel, submit } from "./submit";
import { TextBox } from "./text-box";
import { TopicList } from "./topics";
import { Unsent } from "./unsent";

/** In milliseconds. An address that is still being typed is not looked up. */
const TYPING_PAUSE = 700;

/** A post cannot move between git and the database, and an answer to a private post stays private. */
function visibilitiesFor({
  editing,
  visibility = "public",
  replyTarget,
  fields,
}: Sheet): readonly Visibility[] {
  if (editing) return isPrivate(visibility) ? [visibility] : ["public", "unlisted"];
  const parent = replyTarget?.url === fields["in-reply-to"].trim() ? replyTarget.visibility : undefined;
  return isPrivate(parent) ? VISIBILITIES.slice(VISIBILITIES.indexOf(parent)) : VISIBILITIES;
}

function chooseVisibility({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
  const [present, chosen] = [sheet.peek(), select.value as Visibility];
  if (isPrivate(chosen) && isForLater(present) && !confirm(word("confirmSendAtOnce")))
    select.value = present.visibility ?? "public";
  else change(withVisibility(present, chosen));
}

function Purpose(): VNode {
  const { editing, fields, visibility, replyTarget } = sheet.value;
  const [address, label] = [fields["in-reply-to"].trim(), replyLabelOf(sheet.value)];
  const post = answered.value?.address === address ? answered.value.post : undefined;
  useEffect(() => {
    const timer = setTimeout(
      () => void findAnswered(address),
      replyTarget?.url === address ? 0 : TYPING_PAUSE,
    );
    return () => clearTimeout(timer);
  }, [address]);
  return (
    <>
      {editing && (
        <p class="purpose">
          <span>
            {word("editing")} <bdi>{editing.label || editing.url}</bdi>
          </span>
        </p>
      )}
      {label && (
        <p class="purpose">
          <span>
            {word("replyingTo")} <bdi hidden={post !== undefined}>{label}</bdi>
          </span>
          {!(editing && isPrivate(visibility)) && (
            <button type="button" class="plain" onClick={stopReplying}>
              {word("stopReplying")}
            </button>
          )}
        </p>
      )}
      {post && (
        <blockquote class="answered" tabIndex={0}>
          <AccountLink of={post.author} />
          <PostBody of={post} isQuoted />
        </blockquote>
      )}
    </>
  );
}

function Field({
  name,
  label,
  ...attributes
}: { name: TextField; label: WordName } & Pick<
  InputHTMLAttributes,
  "dir" | "inputMode" | "autocapitalize"
> & { list?: string; type?: string }): VNode {
  return (
    <label>
      {word(label)}{" "}
      <input
        {...({ dir: "auto", ...attributes } as object)}
        name={name}
        autocomplete="off"
        value={sheet.value.fields[name]}
        onInput={({ currentTarget }) => changeField(name, currentTarget.value)}
      />
    </label>
  );
}

function MoreOptions(): VNode {
  const { id, fields, isDraft, visibility, editing } = sheet.value;
  const details = useRef<HTMLDetailsElement>(null);
  // What will shape the post must be in sight. A reply has its line above the box.
  const hasOptions =
    isDraft || [fields.category, fields.name, fields.summary, fields.published].some(Boolean);
  useLayoutEffect(() => void (details.current && (details.current.open = hasOptions)), [id]);
  useLayoutEffect(() => void (details.current && hasOptions && (details.current.open = true)), [hasOptions]);
  const isInGit = !isPrivate(visibility);
  return (
    <details ref={details} id="more">
      <summary>{word("moreOptions")}</summary>
      <Field name="summary" label="warning" />
      {isInGit && <Field name="category" label="topic" list="topics" autocapitalize="none" />}
      <Field name="name" label="titleLabel" />
      {(isInGit || !editing) && (
        <Field name="in-reply-to" label="inReplyTo" inputMode="url" dir="ltr" autocapitalize="none" />
      )}
      {isInGit && <Field name="published" label="time" type="datetime-local" />}
      {isInGit && !editing?.isPublished && (
        <label class="choice">
          <input
            type="checkbox"
            name="draft"
            checked={isDraft}
            onChange={() => change({ isDraft: !isDraft })}
          />{" "}
          {word("keepAsDraft")}
        </label>
      )}
    </details>
  );
}

function Form(): VNode {
  const { id, visibility = "public", isDraft, isMarkdown, editing } = sheet.value;
  const picking = useAction();
  const pick = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const attaching = attach([...(input.files ?? [])]).finally(() => (input.value = ""));
    picking.run(() => attaching);
  };
  return (
    <form id="compose" onSubmit={(event) => (event.preventDefault(), submit())}>
      <fieldset id="fields" disabled={isSending.value}>
        <Purpose />
        <TextBox />
        <Attached />
        <div class="row tools">
          <label class="button" title={word("addMedia")}>
            <Icon name="attach" />
            <span class="unseen">{word("addMedia")}</span>
            <input
              id="pick"
              class="unseen"
              type="file"
              accept="image/*,video/*,audio/*"
              multiple
              onChange={pick}
            />
          </label>
          <select
            name="visibility"
            aria-label={word("visibility")}
            aria-describedby="audience"
            value={visibility}
            onChange={chooseVisibility}
          >
            {visibilitiesFor(sheet.value).map((it) => (
              <option key={it} value={it}>
                {word(VISIBILITY_WORDS[it])}
              </option>
            ))}
          </select>
          <button id="send" class="primary" disabled={isSending.value}>
            {word(isDraft || editing?.isPublished ? "save" : "send")}
          </button>
        </div>
        {picking.failure}
        <Audience of={sheet.value} />
      </fieldset>
      <OutcomeLine />
      <fieldset class="options" disabled={isSending.value}>
        <label class="choice markup">
          <input
            type="checkbox"
            name="markdown"
            checked={isMarkdown}
            onChange={() => change({ isMarkdown: !isMarkdown })}
          />{" "}
          Markdown
        </label>
        <MoreOptions />
        {(editing || errand.value === id) && (
          <button id="cancel" type="button" onClick={cancel}>
            {word("cancel")}
          </button>
        )}
      </fieldset>
      <TopicList />
    </form>
  );
}

export function Composer(): VNode {
  return (
    <>
      <Heading title={word("write")}>
        <LinkToSite />
      </Heading>
      <Form />
      <Unsent />
      <section inert={isSending.value}>
        <h2>{word("recent")}</h2>
        <ListView id="recent" list={recentPosts} empty={word("nothingYet")} isEndless={false}>
          {(item) => <OwnPostEntry of={item} list={recentPosts} />}
        </ListView>
      </section>
    </>
  );
}
