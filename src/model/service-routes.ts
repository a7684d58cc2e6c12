/** No owner's file can lie below this, so the service takes no address away from any site. */
export const SERVICE_PREFIX = "/.status-git";

export const SERVICE_ROUTES = {
  /** The app's short address, unless the owner has a page there. */
  shortWrite: "/write",
  write: `${SERVICE_PREFIX}/write`,
  /** The calls of the owner's app lie below this. */
  app: `${SERVICE_PREFIX}/app`,
  worker: `${SERVICE_PREFIX}/worker.js`,
  manifest: `${SERVICE_PREFIX}/manifest.json`,
  icon: `${SERVICE_PREFIX}/icon.png`,
  pair: `${SERVICE_PREFIX}/pair`,
  signOut: `${SERVICE_PREFIX}/sign-out`,
  health: `${SERVICE_PREFIX}/health`,
  micropub: `${SERVICE_PREFIX}/micropub`,
  media: `${SERVICE_PREFIX}/media`,
  drafts: `${SERVICE_PREFIX}/drafts`,
  metadata: `${SERVICE_PREFIX}/metadata`,
  authorize: `${SERVICE_PREFIX}/authorize`,
  consent: `${SERVICE_PREFIX}/consent`,
  token: `${SERVICE_PREFIX}/token`,
  introspect: `${SERVICE_PREFIX}/introspect`,
  revoke: `${SERVICE_PREFIX}/revoke`,
  webmention: `${SERVICE_PREFIX}/webmention`,
  responses: `${SERVICE_PREFIX}/responses`,
  actors: `${SERVICE_PREFIX}/actors`,
  inbox: `${SERVICE_PREFIX}/inbox`,
  notes: `${SERVICE_PREFIX}/notes`,
  quotes: `${SERVICE_PREFIX}/quotes`,
  privateFiles: `${SERVICE_PREFIX}/files`,
  proxy: `${SERVICE_PREFIX}/proxy`,
  missingPicture: `${SERVICE_PREFIX}/missing.png`,
  /** Mastodon's apps look for this, and for `/api`, at the top of the host. */
  appConsent: "/oauth/authorize",
  nodeInfo: `${SERVICE_PREFIX}/nodeinfo`,
} as const;

/** What pages advertise, by `rel`. */
export const SERVICE_LINKS = {
  micropub: SERVICE_ROUTES.micropub,
  "indieauth-metadata": SERVICE_ROUTES.metadata,
  authorization_endpoint: SERVICE_ROUTES.authorize,
  token_endpoint: SERVICE_ROUTES.token,
  webmention: SERVICE_ROUTES.webmention,
} as const;
