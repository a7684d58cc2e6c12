import type { WordName } from "../../../model/words";
import type { RefusalJson, RefusalReason } from "../../../service/wire/refusals";
import { isolated, word } from "../page";

/** Its message is in the owner's language already. */
export class Explained extends Error {}

/** No answer came. If a change was asked for, it may or may not have been made. */
export class NoAnswer extends Explained {
  constructor(
    readonly mayBeDone: boolean,
    hasTimedOut = false,
  ) {
    super(word(hasTimedOut ? "timedOut" : "noConnection"));
  }
}

const REASON_WORDS: Record<RefusalReason, WordName> = {
  alreadyPublished: "errorAlreadyPublished",
  badAddress: "errorBadAddress",
  badTopic: "errorBadTopic",
  blocked: "errorBlocked",
  empty: "errorEmpty",
  gone: "errorGone",
  mayAnswerPrivate: "errorMayAnswerPrivate",
  noHandle: "errorNoHandle",
  noRecipient: "errorNoRecipient",
  notFound: "errorNotFound",
  notPublished: "errorNotPublished",
  pollClosed: "errorPollClosed",
  readOnly: "errorReadOnly",
  tooLarge: "errorTooLarge",
};
const STATUS_WORDS: Partial<Record<number, WordName>> = {
  401: "errorSignedOut",
  403: "errorSignedOut",
  412: "outOfDate",
  413: "errorTooLarge",
  429: "errorBusy",
  500: "errorServer",
  503: "errorBusy",
};

/** The service writes for a terminal, where a sentence starts in lower case and may name a command. */
export function forTheApp(message: string): string {
  const sentences = message.split(/(?<=\.) /).filter((it) => !/\bstatus-git \w/.test(it));
  return sentences.join(" ").replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
}

function explainRefusal(
  status: number,
  { reason, subject = "", error_description = "" }: RefusalJson,
): string {
  const name = reason ? REASON_WORDS[reason] : STATUS_WORDS[status];
  if (name) return word(name, { name: isolated(subject) });
  return `${word("errorRefused")} ${isolated(forTheApp(error_description))}`;
}

/** The service has answered, and not done it. */
export class Refused extends Explained {
  constructor(
    readonly status: number,
    readonly details: RefusalJson,
  ) {
    super(explainRefusal(status, details));
  }
}

export function explain(error: unknown): string {
  if (error instanceof NoAnswer && error.mayBeDone) return word("noAnswerToAction");
  return error instanceof Explained ? error.message : word("notDone", { cause: isolated(String(error)) });
}
