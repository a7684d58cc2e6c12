import type { VNode } from "preact";
import type { SignIn } from "../../../service/wire/app-calls";
import { Answer } from "../lists/list-view";
import { useQuery } from "../lists/use-query";
import { isolated, word } from "../page";
import { act } from "../service/request";
import { useAction } from "../ui/action";
import { Time } from "../ui/time";

function Row({
  of: { id, name, kind, created, isThisBrowser },
  reload,
}: {
  of: SignIn;
  reload: () => Promise<void>;
}): VNode {
  const action = useAction();
  const revoke = async (): Promise<void> => {
    if (confirm(word("confirmRevoke", { name: isolated(name) }))) await act("revoke", { id }).then(reload);
  };
  return (
    <li>
      <span>
        <bdi>{name}</bdi>{" "}
        <small>
          {word(kind)} · <Time of={created} isWhole />
        </small>
      </span>
      {isThisBrowser ? (
        <span class="mark strong">{word("thisBrowser")}</span>
      ) : (
        <button onClick={() => action.run(revoke)}>{word("revoke")}</button>
      )}
      {action.failure}
    </li>
  );
}

export function SignIns(): VNode {
  const signIns = useQuery("signIns", {}, true);
  return (
    <Answer of={signIns}>
      {(all) => (
        <ul class="rows">
          {all.map((it) => (
            <Row key={it.id} of={it} reload={signIns.reload} />
          ))}
        </ul>
      )}
    </Answer>
  );
}
