import type { VNode } from "preact";
import type { Person } from "../../../service/wire/app-calls";
import { startPostTo } from "../compose/replying";
import { Answer } from "../lists/list-view";
import { useQuery } from "../lists/use-query";
import { word } from "../page";
import { hrefOf } from "../router";
import { query } from "../service/request";
import { Avatar, Name } from "../ui/account";
import { Heading } from "../ui/heading";
import { RichText } from "../ui/rich-text";
import { PostList } from "./home";
import { RelationMarks, RequestButtons, useRelation } from "./relation";

function Profile({ of: person }: { of: Person }): VNode {
  const relation = useRelation(person);
  const { account, relationship, button } = relation;
  const { id, handle, url, header, summary, fields = [], emojis } = account;
  return (
    <>
      <section class="person-profile">
        {header && (
          <img
            class="header"
            src={header}
            alt=""
            onError={({ currentTarget }) => (currentTarget.hidden = true)}
          />
        )}
        <div class="account">
          <Avatar of={account} />
          <div>
            <h2>
              <Name of={account} />
            </h2>
            <a class="handle" href={url} target="_blank" rel="noreferrer" dir="ltr">
              {handle}
            </a>
          </div>
        </div>
        <RelationMarks of={relation} />
        {summary && <RichText html={summary} emojis={emojis} />}
        {fields.length > 0 && (
          <dl>
            {fields.map(({ name, value }, index) => (
              <div key={index}>
                <dt dir="auto">{name}</dt>
                <dd>
                  <RichText html={value} emojis={emojis} />
                </dd>
              </div>
            ))}
          </dl>
        )}
        <div class="row">
          {!relationship && <a href={hrefOf("settings", "profile")}>{word("editProfile")}</a>}
          <RequestButtons of={relation} />
          {relation.followButton}
          {relation.followButton && handle.startsWith("@") && (
            <button onClick={() => startPostTo(account, "direct")}>{word("privateMessage")}</button>
          )}
          {relationship && (relationship.isMuted ? button("unmute", "unmute") : button("mute", "mute"))}
          {relationship &&
            !relationship.isHostBlocked &&
            (relationship.isBlocked ? button("unblock", "unblock") : button("block", "block"))}
        </div>
        {relation.failure}
      </section>
      <PostList
        name={`posts of ${id} ${relationship?.isBlocked}`}
        read={(paging) => query("postsOf", { ...paging, id })}
      />
    </>
  );
}

export function PersonView({ reference }: { reference: string }): VNode {
  return (
    <>
      <Heading title={word("profile")} hasBack />
      <Answer of={useQuery("person", { reference })}>{(person) => <Profile of={person} />}</Answer>
    </>
  );
}
