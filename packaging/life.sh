#!/usr/bin/env bash
# A package's life, from installation to purge. check.sh runs it as the first process of a throw-away machine.
set -Eeuo pipefail
(($$ == 1)) || { echo "This changes the machine that it runs on. Use ./run package --check." >&2 && exit 2; }
cd /tmp
exec 3>&2 >life.log 2>&1
trap 'echo "FAILED at line $LINENO of life.sh: $BASH_COMMAND" >&3; tail -n 30 ./*.log >&3' ERR

unit=/lib/systemd/system/mcpttd.service
secrets=(/etc/mcpttd/{admin.token,read.token,token.secret})

step() { echo "$1" >&3; }
setting() { sed -n "s/^$1=//p" "$unit"; }
fails() { if "$@"; then return 1; fi; }

# await TEXT FILE
await() {
  local deadline=$((SECONDS + 30))
  until grep -qsF "$1" "$2"; do
    ((SECONDS < deadline))
    sleep 0.05
  done
}

# as_service COMMAND...: what can be had of the unit without systemd.
as_service() {
  umask "$(setting UMask)"
  cd /
  exec setpriv --reuid "$(setting User)" --regid "$(setting Group)" --init-groups --no-new-privs \
    --bounding-set -all "$@"
}

start_server() {
  local command
  read -ra command <<<"$(setting ExecStart)"
  rm -f server.log
  install -o mcpttd /dev/null system-calls
  as_service strace -D -f -qq -o /tmp/system-calls "${command[@]}" 2>server.log &
  server=$!
  await event=started server.log
}

stop_server() {
  kill -TERM "$server"
  wait "$server"
}

reload_server() {
  local command
  while read -r command; do
    (MAINPID=$server as_service sh -c "$command") || return 1
  done < <(setting ExecReload)
}

complete_a_call() {
  local client=(mcptt-client --secret-file /etc/mcpttd/token.secret --user) bob
  rm -f bob.log bob.wav
  echo 'wait call_ended timeout=30' | "${client[@]}" bob --record bob.wav >bob.log &
  bob=$!
  await authorised bob.log
  printf 'call bob\ntone 1\nhangup\n' | "${client[@]}" alice
  wait "$bob"
  await outcome=answered server.log
  (($(tr -d '\0' <bob.wav | wc -c) > 8000))
}

# members NAME...: the system calls that these calls and @groups stand for.
members() {
  local name names
  for name; do
    if [[ $name != @* ]]; then echo "$name" && continue; fi
    mapfile -t names < <(systemd-analyze syscall-filter "$name" | awk 'NR > 1 && $1 ~ /^[@_a-z]/ { print $1 }')
    members "${names[@]}"
  done
}

check_system_calls() {
  local line name names
  local -A allowed
  while read -r line; do
    read -ra names <<<"${line#\~}"
    for name in $(members "${names[@]}"); do
      if [[ $line == \~* ]]; then allowed[$name]=; else allowed[$name]=yes; fi
    done
  done < <(setting SystemCallFilter)
  grep -q ' setpriority(' system-calls
  while read -r name; do
    [[ ${allowed[$name]:-} ]] || { echo "The unit forbids $name." && return 1; }
  done < <(sed -En 's/^[0-9]+ +([a-z0-9_]+)\(.*/\1/p' system-calls | sort -u)
  while read -r name; do
    [[ " $(setting RestrictAddressFamilies) " == *" $name "* ]] || { echo "The unit forbids $name." && return 1; }
  done < <(sed -En 's/^[0-9]+ +socket\((AF_[A-Z0-9]+).*/\1/p' system-calls | sort -u)
  fails grep 'PROT_WRITE|PROT_EXEC' system-calls
  # ProtectSystem=strict
  fails grep -Ev '"/var/lib/mcpttd/' <(grep -E ' openat\(.*O_(WRONLY|RDWR)' system-calls)
}

# The same package with a higher version and another conffile.
make_upgrade() {
  dpkg-deb --raw-extract mcpttd_*.deb next
  sed -i 's/^Version: .*/&+next/' next/DEBIAN/control
  echo '# A new comment.' >>next/etc/mcpttd/mcpttd.toml
  dpkg-deb -Znone --build next next.deb
}

step "install"
dpkg --purge mcpttd mcptt-tools
rm -rf /etc/mcpttd /var/lib/mcpttd
rm -f /var/lib/man-db/auto-update # its index is slow to make
echo 'path-include=*' >/etc/dpkg/dpkg.cfg.d/zz-everything # container images leave documents out
dpkg --install mcpttd_*.deb mcptt-tools_*.deb
[[ -L /etc/systemd/system/multi-user.target.wants/mcpttd.service ]]
[[ $(stat -c '%U:%G %a' /etc/mcpttd /var/lib/mcpttd) == $'root:mcpttd 750\nmcpttd:mcpttd 700' ]]
[[ $(stat -c '%U:%G %a %s' "${secrets[@]}" | sort -u) == 'root:mcpttd 640 65' ]]
(($(sort -u "${secrets[@]}" | wc -l) == 3))
zgrep -qF 'limits.calls_per_user' /usr/share/man/man5/mcpttd.toml.5.gz
zgrep -qF 'explain' /usr/share/man/man1/mcpttctl.1.gz
ls /usr/share/man/man8/mcpttd.8.gz /usr/share/man/man1/mcptt-{client,kms}.1.gz \
  /usr/share/bash-completion/completions/mcpttctl /usr/share/doc/mcpttd/examples/deploy/monitoring/{alerts.yml,dashboard.json}

step "systemd-analyze"
[[ -z $(systemd-analyze verify --man=no "$unit" 2>&1 | tee verify.log) ]]
systemd-analyze security --offline=true --threshold=20 "$unit" | tail -n 1 >&3

step "start as the unit does, call, reload and stop"
printf '\n[xcap]\nlisten = "127.0.0.1:8081"\n' >>/etc/mcpttd/mcpttd.toml
start_server
[[ $(stat -c %U "/proc/$server") == mcpttd ]]
mcpttctl import /usr/share/mcpttd/samples
complete_a_call
reader=(mcpttctl --server 127.0.0.1:8080 --token-file /etc/mcpttd/read.token)
"${reader[@]}" calls
fails "${reader[@]}" import /usr/share/mcpttd/samples
printf '\n[limits]\ncalls = -1\n' >>/etc/mcpttd/mcpttd.toml
fails reload_server
sed -i 's/^calls = -1/calls = 500/' /etc/mcpttd/mcpttd.toml
reload_server
await 'event=settings_reloaded changed=limits.calls' server.log
stop_server
check_system_calls

step "upgrade"
sha256sum /etc/mcpttd/* >kept
make_upgrade
dpkg --force-confold --install next.deb
sha256sum --check kept
start_server
complete_a_call
stop_server

step "remove, and install again"
sha256sum /var/lib/mcpttd/state.db >>kept
dpkg --remove mcpttd
[[ ! -e /usr/bin/mcpttd && ! -e $unit ]]
sha256sum --check kept
dpkg --install next.deb
sha256sum --check kept

step "purge"
dpkg --purge mcpttd mcptt-tools
[[ ! -e /etc/mcpttd && ! -e /var/lib/mcpttd && ! -e /usr/share/mcpttd && ! -e /usr/bin/mcpttctl ]]
[[ ! -L /etc/systemd/system/multi-user.target.wants/mcpttd.service ]]
fails dpkg-statoverride --list /etc/mcpttd
step "The packages passed."
