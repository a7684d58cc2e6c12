/** Following, the timeline, notifications and private posts. */
export const SCHEMA_2 = `
  ALTER TABLE actors ADD COLUMN profile TEXT;
  CREATE INDEX actors_by_handle ON actors (handle COLLATE NOCASE);
  CREATE INDEX actors_by_key ON actors (key_id) WHERE key_id IS NOT NULL;
  CREATE TABLE mutes (who TEXT PRIMARY KEY) STRICT;
  CREATE TABLE follow_requests (actor_id INTEGER PRIMARY KEY REFERENCES actors, follow TEXT) STRICT;
  -- Whom the owner follows. Only a feed has a time at which it is due.
  CREATE TABLE follows (
    actor_id INTEGER PRIMARY KEY REFERENCES actors, channel TEXT NOT NULL, is_accepted INTEGER NOT NULL,
    json TEXT, trouble TEXT, due_at INTEGER, created_at INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX follows_by_due_time ON follows (due_at) WHERE due_at IS NOT NULL;
  -- The entries that each feed has had. They outlast their posts, so that a pruned post does not come back as new.
  CREATE TABLE feed_entries (
    actor_id INTEGER NOT NULL REFERENCES follows ON DELETE CASCADE, key TEXT NOT NULL, fingerprint TEXT NOT NULL,
    dated_at INTEGER, missing_since INTEGER, PRIMARY KEY (actor_id, key)
  ) STRICT, WITHOUT ROWID;

  -- A post's whole content, beside the plain text that a response is published with. A boost is a post that has none.
  ALTER TABLE posts ADD COLUMN json TEXT;
  ALTER TABLE posts ADD COLUMN parent TEXT;
  ALTER TABLE posts ADD COLUMN boosted_id INTEGER REFERENCES posts ON DELETE CASCADE;
  ALTER TABLE posts ADD COLUMN received_at INTEGER;
  UPDATE posts SET parent = nullif(about, '');
  CREATE INDEX posts_by_iri ON posts (iri) WHERE author_id IS NOT NULL;
  CREATE INDEX posts_by_url ON posts (url) WHERE url IS NOT NULL;
  CREATE INDEX posts_by_parent ON posts (parent) WHERE parent IS NOT NULL;
  CREATE INDEX posts_by_status ON posts (about) WHERE about IS NOT NULL;
  CREATE INDEX boosts_by_post ON posts (boosted_id) WHERE boosted_id IS NOT NULL;
  CREATE INDEX posts_by_arrival ON posts (received_at) WHERE received_at IS NOT NULL;
  CREATE INDEX reactions_by_status ON reactions (about);
  CREATE INDEX statuses_by_post ON statuses (post_id);
  CREATE TABLE timeline (post_id INTEGER PRIMARY KEY REFERENCES posts ON DELETE CASCADE) STRICT;
  -- What the owner has done with a post, such as like it. The ids sort by when.
  CREATE TABLE marks (
    id INTEGER PRIMARY KEY, post_id INTEGER NOT NULL REFERENCES posts ON DELETE CASCADE, kind TEXT NOT NULL,
    json TEXT NOT NULL, UNIQUE (post_id, kind)
  ) STRICT;
  CREATE INDEX marks_by_kind ON marks (kind, id);

  -- The owner's direct and followers-only posts. Their attachments are uploads that belong to them.
  CREATE TABLE private_posts (
    post_id INTEGER PRIMARY KEY REFERENCES posts ON DELETE CASCADE, json TEXT NOT NULL
  ) STRICT;
  CREATE TABLE private_recipients (
    post_id INTEGER NOT NULL REFERENCES posts ON DELETE CASCADE, actor_id INTEGER NOT NULL REFERENCES actors,
    PRIMARY KEY (post_id, actor_id)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX private_recipients_by_actor ON private_recipients (actor_id);
  ALTER TABLE uploads ADD COLUMN post_id INTEGER REFERENCES posts ON DELETE CASCADE;
  CREATE INDEX uploads_by_post ON uploads (post_id) WHERE post_id IS NOT NULL;

  -- The likes of one post share a group, as do its boosts. Any other notification is a group of its own.
  CREATE TABLE notifications (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, group_key TEXT NOT NULL,
    actor_id INTEGER REFERENCES actors, post_id INTEGER REFERENCES posts ON DELETE CASCADE,
    about TEXT, text TEXT, is_read INTEGER NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX notifications_by_group ON notifications (is_read, group_key);
  CREATE INDEX notifications_by_actor ON notifications (actor_id);
  CREATE INDEX notifications_by_post ON notifications (post_id) WHERE post_id IS NOT NULL;
  INSERT INTO notifications (id, key, kind, group_key, actor_id, post_id, about)
    SELECT max(published_at, 1) * 1000 + row_number() OVER (ORDER BY published_at, key), key,
      iif(category = 'message', 'message', responses.kind),
      iif(category = 'reaction', responses.kind || ' ' || reactions.about, key),
      responses.author_id, post_id, coalesce(reactions.about, posts.about)
    FROM responses LEFT JOIN reactions ON reactions.id = reaction_id LEFT JOIN posts ON posts.id = post_id
    WHERE state = 'waiting';

  -- The inboxes of servers that hold a status without following, and so must hear of its edits and its deletion.
  CREATE TABLE status_holders (iri TEXT NOT NULL, inbox TEXT NOT NULL, PRIMARY KEY (iri, inbox)) STRICT, WITHOUT ROWID;
  INSERT OR IGNORE INTO status_holders
    SELECT about, shared_inbox FROM (
      SELECT about, author_id FROM reactions WHERE kind = 'boost' UNION SELECT about, author_id FROM posts
    ) JOIN actors ON actors.id = author_id WHERE about != '' AND shared_inbox IS NOT NULL;
  -- The quotes of the owner's statuses that have been allowed.
  CREATE TABLE quotes (key TEXT PRIMARY KEY, iri TEXT NOT NULL, about TEXT NOT NULL, account TEXT NOT NULL) STRICT;
  CREATE INDEX quotes_by_account ON quotes (account);
  -- Statuses that have left the branch lately. Their responses are hidden, and erased unless they come back.
  CREATE TABLE deleted_statuses (iri TEXT PRIMARY KEY, deleted_at INTEGER NOT NULL) STRICT;
  -- The index of statuses is made again, as it now holds what each answers.
  UPDATE statuses SET revision = '';
  DELETE FROM settings WHERE name = 'indexedTree';
  INSERT INTO deleted_statuses SELECT iri, unixepoch() * 1000 FROM posts
    WHERE author_id IS NULL AND id NOT IN (SELECT post_id FROM statuses);
`;
