import type { FunctionComponent, VNode } from "preact";
import type { WordName } from "../../../model/words";
import { useQuery } from "../lists/use-query";
import { word } from "../page";
import { hrefOf } from "../router";
import { signOut, summary } from "../service/session";
import { AccountLink } from "../ui/account";
import { useAction } from "../ui/action";
import { Heading, LinkToSite } from "../ui/heading";
import { hasTrouble, HealthReport } from "./health";
import { Followers, Following } from "./people";
import { ProfileSettings } from "./profile";
import { PushSwitch } from "./push";
import { Rules } from "./rules";
import { SignIns } from "./sign-ins";

const PARTS = new Map<string, [WordName, FunctionComponent]>([
  ["profile", ["editProfile", ProfileSettings]],
  ["following", ["following", Following]],
  ["followers", ["followers", Followers]],
  ["rules", ["rules", Rules]],
  ["sign-ins", ["signIns", SignIns]],
  ["health", ["health", HealthReport]],
]);

function Menu(): VNode {
  const [me, health, action] = [summary.value?.me, useQuery("health", {}).value.value, useAction()];
  return (
    <>
      <Heading title={word("settings")}>
        <LinkToSite />
      </Heading>
      <div class="me">{me && <AccountLink of={me} />}</div>
      <ul class="rows menu">
        {[...PARTS].map(([part, [title]]) => (
          <li key={part}>
            <a href={hrefOf("settings", part)}>
              {word(title)}{" "}
              {part === "health" && health && hasTrouble(health) && (
                <span class="mark strong">{word("needsAttention")}</span>
              )}
            </a>
          </li>
        ))}
      </ul>
      <PushSwitch />
      <p class="sign-out">
        <button onClick={() => confirm(word("confirmSignOut")) && action.run(signOut)}>
          {word("signOut")}
        </button>
      </p>
      {action.failure}
    </>
  );
}

export function Settings({ part }: { part: string }): VNode {
  const [title, Part] = PARTS.get(part) ?? [];
  if (!title || !Part) return <Menu />;
  return (
    <>
      <Heading title={word(title)} hasBack />
      <Part />
    </>
  );
}
