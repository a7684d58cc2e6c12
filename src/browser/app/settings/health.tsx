import type { VNode } from "preact";
import type { Health } from "../../../service/wire/app-calls";
import { Answer } from "../lists/list-view";
import { useQuery } from "../lists/use-query";
import { isolated, word } from "../page";
import { hrefOf } from "../router";
import { act } from "../service/request";
import { useAction } from "../ui/action";
import { wholeTime } from "../ui/time";

export function hasTrouble({ publishing, failing, unreachableFeeds, heldDeletions }: Health): boolean {
  return publishing !== undefined || failing.length + unreachableFeeds + heldDeletions > 0;
}

export function HealthReport(): VNode {
  const [health, action] = [useQuery("health", {}), useAction()];
  const sendDeletions = async (count: number): Promise<void> => {
    if (confirm(word("confirmSendDeletions", { count }))) await act("sendDeletions", {}).then(health.reload);
  };
  return (
    <Answer of={health}>
      {({ version, publishing, waitingDeliveries, failing, unreachableFeeds, heldDeletions }) => (
        <div class="report">
          <h2>{word("publishing")}</h2>
          <p class={publishing && "failure"}>{word(publishing ?? "publishingWorks")}</p>
          <h2>{word("deliveries")}</h2>
          <p>
            {waitingDeliveries > 0
              ? word("deliveriesWaiting", { count: waitingDeliveries })
              : word("allDelivered")}
          </p>
          {failing.map(({ host, count, since }, index) => (
            <p key={index} class="failure">
              {word("deliveriesFailing", { name: isolated(host), count, date: wholeTime(since) })}
            </p>
          ))}
          {unreachableFeeds > 0 && (
            <p class="failure">
              <a href={hrefOf("settings", "following")}>
                {word("feedsUnreachable", { count: unreachableFeeds })}
              </a>
            </p>
          )}
          {heldDeletions > 0 && (
            <p class="failure">
              {word("deletionsHeld", { count: heldDeletions })}{" "}
              <button onClick={() => action.run(() => sendDeletions(heldDeletions))}>
                {word("sendDeletions")}
              </button>
            </p>
          )}
          {action.failure}
          <p class="quiet">
            <bdi>status-git {version}</bdi>
          </p>
        </div>
      )}
    </Answer>
  );
}
