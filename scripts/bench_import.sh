#!/usr/bin/env bash
# Imports a large sheet of users while one client places call after call, and another logs in again and again.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/processes.sh
export LC_ALL=C

users=100000 database=sqlite:state.db
sip=127.0.0.1:5260

usage() {
  cat <<END
usage: ./run bench import [OPTION...]

  --users N        rows in the sheet (100000)
  --database URL   an empty database (a new SQLite file)
END
  exit "$1"
}

read_options() {
  while (($# > 0)); do
    case "$1 ${2:-}" in
      "--help "* | "-h "*) usage 0 ;;
      "--users "[1-9]*) [[ $2 =~ ^[0-9]{1,7}$ ]] || usage 2 >&2 && users=$2 ;;
      "--database "?*) database=$2 ;;
      *) usage 2 >&2 ;;
    esac
    shift 2
  done
}

write_files() {
  cat >mcpttd.toml <<END
domain = "mcptt.example.org"
sip.listen = ["tcp:$sip"]
media.addresses = ["127.0.0.1"]
media.ports = "5300-5399"
auth.hs256_secret_file = "token.secret"
database.url = "$database"
admin.listen = "127.0.0.1:5261"
admin.token_file = "admin.token"
END
  awk -v users="$users" 'BEGIN {
    print "user,name,private_call_list,allow-call-transfer,allow-emergency-private-call,emergency_recipient"
    for (i = 0; i < users; i++) printf "u%d,Unit %d,u%d u%d alice,yes,yes,alice\n", i, i, (i + 1) % users, (i + 2) % users
  }' >users.csv
  awk 'BEGIN { for (i = 0; i < 30000; i++) print "call bob\nwait connected\nhangup\nwait call_ended\nsleep 0.02" }' >calls.script
  echo "sleep 3600" >idle.script
}

ctl() { "$programs/mcpttctl" --config mcpttd.toml "$@"; }
memory() { awk -v name="$1:" '$1 == name { printf "%.0f MiB", $2 / 1024 }' "/proc/$server/status"; }

# Each line is when a client was started, and when it had logged in and off again.
log_in_repeatedly() {
  local began
  until [[ -e finished ]] || ! kill -0 "$server" 2>/dev/null; do
    began=$EPOCHREALTIME
    "${client[@]}" --user carol </dev/null >>carol.log 2>&1 || echo failed >>failures
    echo "$began $EPOCHREALTIME"
    sleep 0.2
  done
}

# The same, from each call's INVITE until the caller was connected.
call_times() {
  local event
  for event in calling connected; do
    awk -F '"' -v event="$event" '$8 == event { print $4 }' alice.log | date -f - +%s.%N >"$event.times"
  done
  paste -d ' ' calling.times connected.times | awk 'NF == 2'
}

# summarise LABEL FILE FROM UNTIL
summarise() {
  awk -v from="$3" -v until="$4" '$1 >= from && $1 < until { print ($2 - $1) * 1000 }' "$2" | sort -n |
    awk -v label="$1" '{ ms[NR] = $1 }
      END { printf "%-20s %6d %9.1f %9.1f %9.1f\n", label, NR, ms[int((NR + 1) / 2)], ms[int(NR * 0.99 + 0.99)], ms[NR] }'
}

read_options "$@"
enter_new_folder bench-import
write_files
client=("$programs/mcptt-client" --json --server "$sip" --secret-file token.secret)
start server.log "$programs/mcpttd" --config mcpttd.toml
server=$pid
await_text "$server" server.log event=started || die "mcpttd did not start:" "$(cat server.log)"
ctl import "$root/config/samples" >/dev/null
start bob.log "${client[@]}" --user bob --script idle.script
await_text "$pid" bob.log '"authorised"' || die "bob was not authorised:" "$(cat bob.log)"
start alice.log "${client[@]}" --user alice --script calls.script
caller=$pid
log_in_repeatedly >log-in.times &
log_ins=$!

sleep 5
before=$(memory VmRSS) began=$EPOCHREALTIME
ctl import users.csv
ended=$EPOCHREALTIME
touch finished
wait "$log_ins"
if ! is_running "$caller" || grep -q call_failed alice.log; then die "FAILED: a call failed:" "$(tail -3 alice.log)"; fi
[[ ! -e failures ]] || die "FAILED: a log-in failed. See ${folder#"$root"/}/carol.log."
if grep store_down server.log; then die "FAILED: the store was declared down."; fi

awk -v from="$began" -v until="$ended" 'BEGIN { printf "The import took %.1f s. ", until - from }'
echo "mcpttd had $before before it, and $(memory VmHWM) at its peak. No call or log-in failed."
stop_all
call_times >call.times
printf '\n%-20s %6s %9s %9s %9s\n' ms count median 99% longest
summarise "call set-up, before" call.times 0 "$began"
summarise "call set-up, during" call.times "$began" "$ended"
summarise "log-in, before" log-in.times 0 "$began"
summarise "log-in, during" log-in.times "$began" "$ended"
rm -f state.db* users.csv calls.script
