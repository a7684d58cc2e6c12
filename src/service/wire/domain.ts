// What the service tells `status-git move-domain`.

/** The answer of a running service to `domain reload`. */
export const RELOADING = "reloading";

export interface DomainState {
  /** The addresses that the service works with: the present one, and then the former ones. */
  siteUrls: string[];
  /** Absent if the site has no handle. */
  account?: { handle: string; publicKeyPem: string; movedTo?: string };
  followRequests: number;
}
