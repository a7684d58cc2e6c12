/** The app sends this with each request. No other page can learn its value. */
export const PROOF_HEADER = "X-Status-Git-Proof";

/** With the list of responses: how many requests the service has lately refused because of a limit. */
export const REFUSED_HEADER = "X-Status-Git-Refused";
