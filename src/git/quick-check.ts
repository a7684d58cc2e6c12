// Before git takes a push, it checks that no object is missing, and to do so it opens every directory of the
// branch as it was: a third of a second among 100,000 statuses. It passes over any commit that this setting's
// command names. So the command makes the same check with pack-objects, which opens only the directories that
// changed, and names the pushed commits if they are whole. If it names none, git checks them as usual.
export const QUICK_CHECK_SETTING = "core.alternateRefsCommand";

/** Git calls it with the repository's path. A large push arrives as a pack, and is left to git. */
export const QUICK_CHECK = [
  "status_git_check() {",
  '[ -d "$GIT_QUARANTINE_PATH" ] || return 0;',
  'for pack in "$GIT_QUARANTINE_PATH"/pack/*.pack; do [ ! -e "$pack" ] || return 0; done;',
  'export GIT_DIR="$1" GIT_OBJECT_DIRECTORY="$GIT_QUARANTINE_PATH";',
  'pushed=$(git cat-file --batch-all-objects --batch-check="%(objecttype) %(objectname)" | sed -n "s/^commit //p");',
  '[ -n "$pushed" ] || return 0;',
  'export GIT_ALTERNATE_OBJECT_DIRECTORIES="$1/objects";',
  '{ echo "$pushed"; git for-each-ref --format="^%(objectname)"; } |',
  'git pack-objects --revs --sparse --stdout --quiet --window=0 --compression=0 >/dev/null 2>&1 && echo "$pushed";',
  "return 0;",
  "}; status_git_check",
].join(" ");
