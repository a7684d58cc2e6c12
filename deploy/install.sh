# Sets up a bare repository, on the machine that holds it. `status-git install` pipes this into
# `sh -s`, after lines that define:
#   repository     its path
#   host           how the author reaches this machine, as a prefix for the path
#   node           the Node to use, or nothing to search for one
#   caddyfile      where the author finds the example web server configuration
#   quick_check    a command that spares git most of its check of a small push
#   each_setting   a function that calls its argument with the config name, variable and value of each setting given
#   print_hook     a function that prints hook.js, and print_service one that prints service.js
# The line after it calls main. `setup`, `doctor` and `restore` use its functions too.
set -eu

MARK="# Written by status-git install."

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

quote() {
  case $1 in
    "" | *[!A-Za-z0-9_./:@-]*) printf "'%s'" "$(printf '%s' "$1" | sed "s/'/'\\\\''/g")" ;;
    *) printf '%s' "$1" ;;
  esac
}

absolute() {
  case $1 in
    /*) printf '%s' "$1" ;;
    "~/"*) printf '%s' "$HOME/${1#??}" ;;
    *) printf '%s' "$PWD/${1#./}" ;;
  esac
}

usual_nodes() {
  command -v node || true
  command -v nodejs || true
  git config --file "$repository/config" status.node || true
}

# A non-interactive ssh shell reads no profile, so version managers are not on its PATH.
other_nodes() {
  "${SHELL:-sh}" -l -c 'command -v node' 2>/dev/null | tail -n 1
  printf '%s\n' /usr/local/bin/node /opt/homebrew/bin/node /snap/bin/node \
    "$HOME"/.local/bin/node "$HOME"/.nix-profile/bin/node "$HOME"/.volta/bin/node \
    "$HOME"/.nvm/versions/node/*/bin/node "$HOME"/.asdf/installs/nodejs/*/bin/node \
    "$HOME"/.local/share/fnm/node-versions/*/installation/bin/node \
    "$HOME"/.local/share/mise/installs/node/*/bin/node
}

# Sets node to the first of the lines in $1 that is new enough.
choose_node() {
  while IFS= read -r node; do
    version=$("$node" --version 2>/dev/null </dev/null) || continue
    case $version in
      v[2-9][0-9].* | v[1-9][0-9][0-9].*)
        # These are a version manager's passing links, and may not work in a hook.
        case $node in */shims/* | */fnm_multishells/*) node=$("$node" -p process.execPath </dev/null) ;; esac
        node=$(absolute "$node")
        return 0
        ;;
      *) found=" (found $version at $node)" ;;
    esac
  done <<END
$1
END
  return 1
}

find_node() {
  found=
  if [ -n "$node" ]; then
    choose_node "$(absolute "$node")" && return
  else
    # A login shell can take seconds to start.
    { choose_node "$(usual_nodes)" || choose_node "$(other_nodes)"; } && return
  fi
  fail "the server has no Node 20 or later$found. Install it there, or give its path with --node (NODE_ON_SERVER for make)."
}

# Before anything that its settings name is run. As in the hook, sudo is not enough.
ensure_trusted() {
  [ -e "$repository/HEAD" ] && [ ! -O "$repository" ] || return 0
  (unset SUDO_UID && git -C "$repository" rev-parse --git-dir >/dev/null 2>&1) && return 0
  owner=$(ls -ld "$repository/." | awk '{ print $3 }')
  fail "the repository $repository belongs to $owner, and its settings can run commands. Run this as that user."
}

check_server() {
  command -v git >/dev/null || fail "the server has no git. Install it there."
  repository=$(absolute "${repository%/}")
  ensure_trusted
}

prepare_repository() {
  if [ ! -e "$repository" ] || { [ -d "$repository" ] && [ -z "$(ls -A "$repository")" ]; }; then
    git init --quiet --bare "$repository" || fail "could not create $repository. Choose a path that this user may write to."
  fi
  [ "$(in_repository rev-parse --is-bare-repository 2>/dev/null)" = true ] ||
    fail "$repository is not a bare git repository. Choose a new path, such as status.git."

  hooks=$(in_repository config --path core.hooksPath) || hooks=hooks
  case $hooks in
    /*)
      in_repository config --local core.hooksPath >/dev/null ||
        fail "core.hooksPath gives every repository here the hooks in $hooks. Run: git -C $(quote "$repository") config core.hooksPath hooks"
      ;;
    *) hooks=$repository/$hooks ;;
  esac
  mkdir -p "$hooks"
}

in_repository() {
  git --git-dir="$repository" "$@"
}

value_of() {
  case $1 in
    *Directory) absolute "$2" ;;
    *) printf '%s' "$2" ;;
  esac
}

export_setting() {
  export "$2=$(value_of "$1" "$3")"
}

store_setting() {
  in_repository config --replace-all "status.$1" "$(value_of "$1" "$3")"
}

# x_status_git's 2022 code kept a month at the top of the site alone.
holds_site_of_2022() (
  each_setting export_setting
  public=${PUBLIC_DIRECTORY:-$(in_repository config --path status.publicDirectory)} || return 1
  cd "$repository" && cd "$public" 2>/dev/null && [ -e .status.html ] || return 1
  set -- [0-9][0-9][0-9][0-9]-[0-9][0-9]/index.jsonld
  [ -e "$1" ] || return 1
  for document; do
    [ ! -e "statuses/${document%/*}" ] || return 1
  done
)

# Stored before publishing, which removes what the site is known by.
keep_short_permalinks() {
  chosen=$(each_setting export_setting && printf '%s' "${PERMALINKS:-$(in_repository config status.permalinks)}")
  if [ -z "$chosen" ] && holds_site_of_2022; then
    in_repository config status.permalinks short
    echo "this site has permalinks like /2022-08/ID, and keeps them: stored status.permalinks short"
  fi
}

print_wrapper() {
  cat <<END
#!/bin/sh
$MARK Run that again to upgrade.
node=$(quote "$node")
[ -x "\$node" ] || node=\$(command -v node) || {
  echo "error: Node is gone from this server. Install it, then run status-git install again." >&2
  echo "Your push was kept. The site is unchanged." >&2
  exit 1
}
exec "\$node" "\${0%/*}/$1" "\$@"
END
}

is_ours() {
  grep -q "^$MARK" "$1" 2>/dev/null
}

keep_other_hook() {
  if [ ! -e "$1" ] && [ ! -L "$1" ] || is_ours "$1"; then return; fi
  backup=$hooks/post-receive.backup
  number=1
  while [ -e "$backup" ] || [ -L "$backup" ]; do
    number=$((number + 1))
    backup=$hooks/post-receive.backup-$number
  done
  cp -pP "$1" "$backup"
  printf 'kept the hook that was there as %s\n' "$backup"
}

# Gitea and Forgejo keep one as post-receive, to run all that is in post-receive.d.
is_dispatcher() {
  [ -d "$hooks/post-receive.d" ] && grep -Eq '\.d([/"]|$)' "$1" 2>/dev/null
}

# Our hook can stand where a dispatcher was, with that among the backups.
restore_dispatcher() {
  is_ours "$hooks/post-receive" || return 0
  for backup in "$hooks"/post-receive.backup*; do
    is_dispatcher "$backup" || continue
    mv -f "$backup" "$hooks/post-receive"
    printf 'put the dispatcher back as %s\n' "$hooks/post-receive"
    return 0
  done
}

# x_status_git's hook would go on running beside ours, and empty the site on every push.
retire_original_hook() {
  for other in "$hooks"/post-receive.d/*; do
    grep -q '0=x_status_git_1' "$other" 2>/dev/null || continue
    keep_other_hook "$other"
    rm "$other"
  done
}

install_wrapper() {
  restore_dispatcher
  if is_dispatcher "$hooks/post-receive"; then
    hook=$hooks/post-receive.d/status-git
    print_wrapper ../status-git.cjs >"$wrapper"
    retire_original_hook
    printf 'left the dispatcher as it is, and added %s\n' "$hook"
  else
    hook=$hooks/post-receive
    print_wrapper status-git.cjs >"$wrapper"
  fi
  chmod 755 "$wrapper"
  keep_other_hook "$hook"
  chmod a+r "$program"
  mv -f "$program" "$hooks/status-git.cjs"
  mv -f "$wrapper" "$hook"
}

# Cron ends a command at a percent sign.
cron_line() {
  printf '* * * * * %s %s --git-directory %s --release-due' \
    "$(quote "$node")" "$(quote "$hooks/status-git.cjs")" "$(quote "$repository")" | sed 's/%/\\%/g'
}

# Takes the address that was stored before this run.
warn_of_new_address() {
  old=${1%/}
  new=$(in_repository config status.publicUrl)
  [ -n "$old" ] && [ "$old" != "${new%/}" ] || return 0
  printf '\nwarning: the address of the site has changed from %s to %s.\n' "$old" "$new"
  former=$(in_repository config status.formerUrls | sed 's/^off$//')
  echo "Links to the old permalinks work only if the old address redirects."
  case " $former " in
    *" $old "*) ;;
    *) echo "Your replies that name old permalinks are no longer shown in their threads." ;;
  esac
  public=$(in_repository config --path status.publicDirectory)
  if [ "$port" != off ] && (cd "$repository" && [ -e "$public/.status-git-account.json" ]); then
    echo "Your followers have not been told. They follow the account at the old address, and get no new posts."
    echo "The accounts that you follow know only the old address too."
  fi
  if [ "$(echo "$old" | cut -d/ -f3)" = "$(echo "$new" | cut -d/ -f3)" ]; then
    printf 'To keep the threads, run this again with: --former-urls %s\n' "$(quote "${former:+$former }$old")"
  else
    printf 'To mend all that, keep the old domain and run:\n  status-git move-domain %s --from %s --repository %s\n' \
      "$(quote "$new")" "$(quote "$old")" "$remote"
  fi
  printf 'To go back instead, run this again with: --public-url %s\n' "$(quote "$old")"
}

main() {
  unset GIT_DIR GIT_DIRECTORY PUBLIC_DIRECTORY PUBLIC_URL FORMER_URLS BUILD_DIRECTORY LIVE_BRANCH LAYOUT PERMALINKS AFTER_PUBLISH SERVICE_PORT NOTIFY_COMMAND XSLT
  check_server
  find_node
  prepare_repository
  keep_short_permalinks

  # Publishing first proves the settings, while a working hook is still in place.
  program=$hooks/status-git.$$.cjs
  wrapper=$hooks/post-receive.$$
  trap 'rm -f "$program" "$wrapper"' EXIT
  print_hook >"$program"
  (each_setting export_setting && "$node" "$program" --git-directory "$repository") ||
    fail "the hook was not installed. Mend the above, and run this again."

  earlier_url=$(in_repository config status.publicUrl) || earlier_url=
  each_setting store_setting
  in_repository config status.node "$node"
  case $(in_repository config core.alternateRefsCommand) in
    "" | status_git_check*) in_repository config core.alternateRefsCommand "$quick_check" ;;
  esac
  branch=$(in_repository config status.liveBranch) || branch=live
  in_repository rev-parse --quiet --verify HEAD >/dev/null || in_repository symbolic-ref HEAD "refs/heads/$branch"
  install_wrapper
  install_service
}

print_installed() {
  printf 'installed the hook in %s, with %s\n' "$repository" "$node"
}

print_cron_step() {
  printf 'For posts that are scheduled with --at, run crontab -e on the server and add:\n  %s\n' "$(cron_line)"
}

print_next_steps() {
  remote=$(quote "$host$repository")
  [ "$branch" = live ] && branch_flag= || branch_flag=" --branch $(quote "$branch")"
  [ "$(in_repository config status.layout)" = static ] && example= || example=", for instance with $caddyfile"
  print_installed
  cat <<END

Next, have a web server serve $(in_repository config status.publicDirectory)$example
Then post:
  status-git init statuses --remote $remote$branch_flag
  cd statuses && status-git post "Hello, world."
Or, from a repository that you have already:
  git push $remote $(quote "$branch")
END
  if [ "$port" = off ]; then
    print_cron_step
  else
    print_service_steps
  fi
  warn_of_new_address "$earlier_url" >&2
}
