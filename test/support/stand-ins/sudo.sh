# Stands in for sudo. It logs a command and runs it with no more rights, unless that names the real /etc or /srv.
root=${STATUS_GIT_SYSTEM_ROOT:?}
session=$(cut -d ' ' -f 6 /proc/$$/stat)
[ "$1" = -n ] && shift && may_ask=no || may_ask=yes
if [ -e "$root/password" ] && [ ! -e "$root/run/sudo-$session" ]; then
  [ $may_ask = yes ] || exit 1
  printf '[sudo] password: ' >/dev/tty
  read -r typed </dev/tty
  [ "$typed" = "$(cat "$root/password")" ] || exit 1
  : >"$root/run/sudo-$session"
fi
echo "$*" >>"$root/run/sudo.log"
[ "$1" = -u ] && shift 2
for word; do
  case $word in /etc* | /srv*) echo "refused: $word" >&2 && exit 1 ;; esac
done
exec "$@"
