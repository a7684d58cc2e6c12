import { UserError } from "../../model/problem";
import type { Database } from "./database";
import { SCHEMA_2 } from "./schema-2";
import { SCHEMA_3 } from "./schema-3";
import { SCHEMA_4 } from "./schema-4";

/**
 * Migration N takes the database from version N - 1 to N. Never change one that has been released: add another.
 * Columns that end in `_at` are milliseconds since 1970.
 */
const MIGRATIONS = [
  `
  CREATE TABLE settings (name TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;

  -- Signing in and posting.
  CREATE TABLE grants (hash TEXT PRIMARY KEY, expires_at INTEGER, json TEXT NOT NULL) STRICT;
  CREATE TABLE attempts (
    key TEXT PRIMARY KEY, uuid TEXT, fingerprint TEXT, revision TEXT, created_at INTEGER NOT NULL
  ) STRICT;
  CREATE TABLE uploads (key TEXT PRIMARY KEY, json TEXT NOT NULL, created_at INTEGER NOT NULL) STRICT;
  CREATE TABLE upload_chunks (
    upload TEXT NOT NULL REFERENCES uploads ON DELETE CASCADE,
    file INTEGER NOT NULL, position INTEGER NOT NULL, bytes BLOB NOT NULL,
    PRIMARY KEY (upload, file, position)
  ) STRICT;

  -- Everyone but the owner. Only an actor of the fediverse has an inbox and a key.
  CREATE TABLE actors (
    id INTEGER PRIMARY KEY, account TEXT NOT NULL UNIQUE, host TEXT NOT NULL,
    handle TEXT NOT NULL, name TEXT NOT NULL, url TEXT NOT NULL,
    inbox TEXT, shared_inbox TEXT, key_id TEXT, public_key TEXT, fetched_at INTEGER
  ) STRICT;
  CREATE TABLE followers (
    actor_id INTEGER PRIMARY KEY REFERENCES actors, host TEXT NOT NULL, follow TEXT
  ) STRICT;
  CREATE INDEX followers_by_host ON followers (host);
  CREATE TABLE rules (who TEXT PRIMARY KEY, verdict TEXT NOT NULL) STRICT;

  -- Everyone's posts, with ids that sort by time. The owner's have no author, and their content is in git.
  CREATE TABLE posts (
    id INTEGER PRIMARY KEY, iri TEXT NOT NULL, author_id INTEGER REFERENCES actors,
    about TEXT, url TEXT, visibility TEXT NOT NULL, published TEXT, summary TEXT, text TEXT
  ) STRICT;
  CREATE UNIQUE INDEX own_posts ON posts (iri) WHERE author_id IS NULL;
  CREATE INDEX posts_by_author ON posts (author_id) WHERE author_id IS NOT NULL;
  CREATE TABLE reactions (
    id INTEGER PRIMARY KEY, iri TEXT NOT NULL, author_id INTEGER NOT NULL REFERENCES actors, kind TEXT NOT NULL,
    about TEXT NOT NULL, url TEXT NOT NULL, visibility TEXT NOT NULL, published TEXT NOT NULL
  ) STRICT;
  CREATE INDEX reactions_by_author ON reactions (author_id);

  -- The owner's statuses as git has them now. This is made from git, and can be made again.
  CREATE TABLE statuses (
    position INTEGER PRIMARY KEY, post_id INTEGER NOT NULL REFERENCES posts, directory TEXT NOT NULL UNIQUE,
    local_id TEXT NOT NULL, routes TEXT NOT NULL, revision TEXT NOT NULL, words TEXT NOT NULL
  ) STRICT;
  CREATE INDEX statuses_by_local_id ON statuses (local_id);
  CREATE VIRTUAL TABLE status_search USING fts5 (
    words, content = '', contentless_delete = 1, tokenize = 'trigram case_sensitive 1'
  );
  CREATE VIRTUAL TABLE status_trigrams USING fts5vocab (status_search, instance);

  -- A post or a reaction that is meant for the owner, and what has been decided about it.
  CREATE TABLE responses (
    key TEXT PRIMARY KEY, short_id TEXT NOT NULL, digest TEXT NOT NULL, state TEXT NOT NULL,
    kind TEXT NOT NULL, via TEXT NOT NULL, category TEXT NOT NULL, host TEXT NOT NULL,
    post_id INTEGER REFERENCES posts, reaction_id INTEGER REFERENCES reactions,
    author_id INTEGER NOT NULL REFERENCES actors, author_json TEXT NOT NULL,
    target TEXT, published_at INTEGER NOT NULL, unreachable_at INTEGER
  ) STRICT;
  CREATE INDEX responses_by_short_id ON responses (short_id);
  CREATE INDEX responses_by_author ON responses (author_id);
  CREATE INDEX responses_by_time ON responses (state, published_at, key);
  CREATE INDEX waiting_posts_by_time ON responses (state, published_at, key) WHERE reaction_id IS NULL;
  CREATE INDEX responses_by_post ON responses (post_id) WHERE post_id IS NOT NULL;
  CREATE INDEX responses_by_reaction ON responses (reaction_id) WHERE reaction_id IS NOT NULL;
  -- Counting the responses that wait would cost each new one more than the last. The empty host counts all.
  CREATE TABLE waiting_counts (
    category TEXT NOT NULL, host TEXT NOT NULL, count INTEGER NOT NULL, PRIMARY KEY (category, host)
  ) STRICT, WITHOUT ROWID;
  -- Responses whose approval or removal has yet to reach git.
  CREATE TABLE unpublished_changes (id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT NOT NULL UNIQUE) STRICT;
  CREATE TABLE rejections (key TEXT PRIMARY KEY, digest TEXT NOT NULL, created_at INTEGER NOT NULL) STRICT;
  CREATE INDEX rejections_by_digest ON rejections (digest);
  CREATE TABLE withdrawals (hash TEXT NOT NULL UNIQUE, expires_at INTEGER) STRICT;
  CREATE TABLE unverified_deletions (id INTEGER PRIMARY KEY, object TEXT NOT NULL, proof TEXT NOT NULL) STRICT;
  CREATE INDEX unverified_deletions_by_object ON unverified_deletions (object);
  CREATE TABLE private_addresses (host TEXT NOT NULL, address TEXT NOT NULL, UNIQUE (host, address)) STRICT;

  -- What other sites know of each status, what they have yet to learn, and the requests that will tell them.
  CREATE TABLE announcements (iri TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE pending_changes (
    iri TEXT PRIMARY KEY, is_held INTEGER NOT NULL, status_at INTEGER NOT NULL, json TEXT NOT NULL
  ) STRICT;
  CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, subject TEXT NOT NULL, body TEXT NOT NULL,
    created_at INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX jobs_by_subject ON jobs (subject);
  CREATE INDEX jobs_by_kind ON jobs (kind);
  CREATE TABLE deliveries (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, target TEXT NOT NULL, due INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (job_id, target)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX deliveries_by_target ON deliveries (target, due, job_id);
  `,
  SCHEMA_2,
  SCHEMA_3,
  SCHEMA_4,
];

/** Brings the schema up to date. Each migration is one transaction, so a kill leaves a whole version. */
export function migrate(database: Database): void {
  const version = database.value<number>("PRAGMA user_version") ?? 0;
  if (version > MIGRATIONS.length)
    throw new UserError(
      `${database.path} is from a later release (version ${version}). Upgrade with status-git install.`,
    );
  for (const [index, sql] of MIGRATIONS.entries())
    if (index >= version)
      database.transaction(() => database.exec(`${sql}; PRAGMA user_version = ${index + 1}`));
}
