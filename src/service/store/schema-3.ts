/** Which posts are private messages. A response that was stored as plain text has no content to say so. */
export const IS_DIRECT = `(json ->> 'visibility' = 'direct'
  OR (json IS NULL AND visibility != 'public' AND author_id IS NOT NULL))`;

const ADD_TAGS = `INSERT OR IGNORE INTO post_tags SELECT value, new.id FROM json_each(new.json, '$.tags')
  WHERE new.json ->> 'visibility' = 'public'`;

/** What apps ask for: posts by tag, conversations, and uploads with descriptions. */
export const SCHEMA_3 = `
  -- The tags of public posts. Those of the owner's statuses come with the index of statuses.
  CREATE TABLE post_tags (
    tag TEXT NOT NULL, post_id INTEGER NOT NULL REFERENCES posts ON DELETE CASCADE, PRIMARY KEY (tag, post_id)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX tags_by_post ON post_tags (post_id);
  CREATE TRIGGER tag_new_post AFTER INSERT ON posts BEGIN ${ADD_TAGS}; END;
  CREATE TRIGGER tag_edited_post AFTER UPDATE OF json ON posts BEGIN
    DELETE FROM post_tags WHERE post_id = new.id; ${ADD_TAGS};
  END;
  UPDATE posts SET json = json WHERE json ->> 'tags' IS NOT NULL;
  UPDATE statuses SET revision = '';
  DELETE FROM settings WHERE name = 'indexedTree';

  CREATE INDEX direct_posts ON posts (id) WHERE ${IS_DIRECT};
  CREATE INDEX own_boosts ON posts (id) WHERE author_id IS NULL AND boosted_id IS NOT NULL;
  CREATE TABLE described_uploads (
    id INTEGER PRIMARY KEY, upload TEXT NOT NULL UNIQUE REFERENCES uploads ON DELETE CASCADE, json TEXT NOT NULL
  ) STRICT;
`;
