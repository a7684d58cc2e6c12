// Before git accepts a push, it checks that no object is missing, which opens every directory of the old tree: a third
// of a second among 100,000 statuses. It skips any commit that this setting's command prints. So the command makes the
// same check with pack-objects, which opens only the changed directories, and prints the pushed commits if they are
// complete. If it prints none, git checks them as usual.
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
