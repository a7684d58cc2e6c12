#!/bin/sh
# Stands in for a built program, and has warm-process.cjs run it. warm.js adds `home`, `node` and `program`.

# A run that comes during another gets a process of its own.
set -C
{ true >"$home/taken"; } 2>/dev/null || exec "$node" "$program" "$@"
set +C

copy() {
  while IFS= read -r line; do printf '%s\n' "$line"; done
  printf %s "$line"
}

# Git gives a hook one pipe for both outputs, so their order counts.
[ /dev/fd/1 -ef /dev/fd/2 ] && errors=stdout || errors=stderr
{ [ -t 0 ] || copy; } >"$home/stdin"
{ printf '%s\0' "$PWD" $errors $(($# + 1)) "$program" "$@" && env -0; } >"$home/request"
printf ! >"$home/orders"
read -r status <"$home/statuses"
trap '' PIPE
copy <"$home/stdout"
copy <"$home/stderr" >&2
printf . >"$home/orders"
exit "$status"
