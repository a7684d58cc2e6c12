# The part of the installer that sets up the service. It comes before install.sh, whose functions and variables it uses.

# One argument of a command in a systemd unit.
unit_word() {
  printf '"%s"' "$(printf '%s' "$1" | sed -e 's/[\\"]/\\&/g' -e 's/[%$]/&&/g')"
}

print_unit() {
  cat <<END
$MARK Run that again to upgrade.
[Unit]
Description=status-git on port $port

[Service]
ExecStart=$(unit_word "$node") $(unit_word "$service") --git-directory $(unit_word "$repository")
Environment=$(unit_word "PATH=$PATH" | sed 's/\$\$/$/g')
Restart=on-failure
RestartSec=2
# The service lets a running hook finish before it stops.
KillMode=mixed

[Install]
WantedBy=default.target
END
}

# Installs or upgrades it if a port is stored, and otherwise removes it. Tokens and signed-in browsers stay.
install_service() {
  port=$(in_repository config status.servicePort) || port=off
  service=$hooks/status-git-service.cjs
  [ "$(id -u)" = 0 ] && systemctl=systemctl || systemctl="systemctl --user"
  for old in "$repository"/status-git-*.service; do
    [ "$old" != "$repository/status-git-$port.service" ] && is_ours "$old" || continue
    rm "$old"
    printf 'removed the unit of the earlier service. To stop it: %s disable --now %s\n' "$systemctl" "${old##*/}"
  done
  if [ "$port" = off ]; then
    rm -f "$service"
    return 0
  fi
  # Otherwise a push with --mirror would delete the responses.
  in_repository config --replace-all receive.hideRefs refs/status-git '^refs/status-git$'
  print_service >"$service.$$"
  chmod a+r "$service.$$"
  mv -f "$service.$$" "$service"
  print_unit >"$repository/status-git-$port.service"
}

print_service_steps() {
  [ "$(id -u)" = 0 ] && linger= || linger="loginctl enable-linger && "
  cat <<END
Start the service, or restart it after an upgrade. On the server:
  $linger$systemctl enable $(quote "$repository/status-git-$port.service") && $systemctl restart status-git-$port
Without systemd: $(quote "$node") $(quote "$service") --git-directory $(quote "$repository")
Give Caddy SERVICE_PORT=$port, or see nginx.conf. Then sign a phone in, from your clone:
  status-git pair
END
}
