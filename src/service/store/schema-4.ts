/** Web Push. A subscription ends with the grant of its browser. */
export const SCHEMA_4 = `
  CREATE TABLE push_subscriptions (
    grant_hash TEXT PRIMARY KEY REFERENCES grants ON DELETE CASCADE,
    endpoint TEXT NOT NULL UNIQUE, p256dh TEXT NOT NULL, auth TEXT NOT NULL
  ) STRICT;
`;
