// Quotes that their author's server asks permission for (FEP-044f). Anyone who is not blocked may quote a status.
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { JobRunner } from "../../jobs/job-runner";
import type { PublishedSite } from "../../site/published-site";
import type { Actor } from "../../store/actors";
import { responseKey } from "../../store/response-keys";
import type { Tables } from "../../store/store";
import { activityJob } from "./delivery";
import type { Ids } from "./ids";
import { idIn, type JsonObject } from "./json";
import type { Notes } from "./notes";

function idOf({ siteUrl }: Ids, key: string): string {
  return `${siteUrl}${SERVICE_ROUTES.quotes}/${key}`;
}

export class Quotes {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly store: Tables<"spread">,
    private readonly notes: Notes,
    private readonly jobs: JobRunner,
  ) {}

  /** `iri` is the quoting post's, which must be on its author's server, and `about` the status's. */
  allow(request: JsonObject, { account, inbox, sharedInbox }: Actor, iri: string, about: string): void {
    const key = responseKey(iri, about);
    const object = {
      id: idIn(request),
      type: "QuoteRequest",
      actor: account,
      object: idIn(request.object),
      instrument: iri,
    };
    const ids = this.ids.of(object.object);
    const { actor } = ids;
    const answer = {
      id: ids.newActivity("quote"),
      type: "Accept",
      actor,
      to: [account],
      object,
      result: idOf(ids, key),
    };
    this.store.transaction(() => {
      this.store.spread.allowQuote({ key, iri, about, account });
      this.store.spread.addHolder(about, sharedInbox);
      this.jobs.add(activityJob(answer, `quote ${key}`, [inbox], true));
    });
  }

  /** What other servers fetch to check a quote. It ends with the status, or with a block of the one who quotes. */
  authorization(key: string, ids: Ids): JsonObject | undefined {
    const quote = this.store.spread.quote(key);
    if (!quote || !this.published.statusWith(quote.about)) return undefined;
    return {
      id: idOf(ids, key),
      type: "QuoteAuthorization",
      attributedTo: ids.actor,
      interactingObject: quote.iri,
      interactionTarget: ids.note({ ...this.notes.stateOf(quote.about), identifier: quote.about }),
    };
  }
}
