import type { NetworkPolicy } from "../network/guarded-fetch";
import type { Gate } from "./gate";
import type { LiveSite } from "./live-site";
import type { Attempts } from "./micropub/attempts";
import type { Uploads } from "./micropub/uploads";

/** What the endpoints share. */
export interface Service {
  site: LiveSite;
  gate: Gate;
  uploads: Uploads;
  attempts: Attempts;
  network: NetworkPolicy;
}
