#!/usr/bin/env bash
# Puts one SIPp load through mcpttd and through Kamailio, and compares their CPU per call.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/processes.sh
export LC_ALL=C PATH=$PATH:/usr/sbin

baseline=$root/../shared/baseline
rate=1000 seconds=20 warm_up=35 runs=1
highest_ratio=0.8
admin_port=5090
# Those of the Kamailio configuration, of SIPp, and of the media that the scenarios announce.
ports=(5060 5070 5080 "$admin_port" 6000 6002 6100 6102 40000 40001 40002 41000 41001 41002)
sipp=(taskset -c 1 sipp -i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -nostdin -buff_size 4194304 -trace_stat -fd 1)

usage() {
  cat <<END
usage: ./run bench [OPTION...]

  --rate N      calls a second (1000)
  --warm-up N   seconds of load before measuring (35: mcpttd keeps a transaction for 32)
  --seconds N   seconds measured (20)
  --runs N      runs of each server, of which the median counts (1)
END
  exit "$1"
}

read_options() {
  while (($# > 0)); do
    [[ $1 != --help && $1 != -h ]] || usage 0
    [[ ${2:-} =~ ^[1-9][0-9]{0,5}$ || "$1 ${2:-}" == "--warm-up 0" ]] || usage 2 >&2
    case $1 in
      --rate) rate=$2 ;;
      --warm-up) warm_up=$2 ;;
      --seconds) seconds=$2 ;;
      --runs) runs=$2 ;;
      *) usage 2 >&2 ;;
    esac
    shift 2
  done
}

# Whether a UDP socket or a TCP listener has this port.
is_taken() {
  { cat /proc/net/{udp,udp6,tcp,tcp6} 2>/dev/null || true; } |
    awk -v port="$(printf ':%04X$' "$1")" '$2 ~ port && ($4 == "07" || $4 == "0A") { taken = 1 } END { exit !taken }'
}

check_machine() {
  local port tool
  [[ -f $baseline/uac.xml ]] ||
    die "The benchmark needs the SIPp scenarios and the Kamailio configuration of ../shared/baseline, which is absent."
  for tool in sipp kamailio; do
    command -v "$tool" >/dev/null || die "There is no $tool. ./run bench installs it."
  done
  { taskset -c 0 true && taskset -c 1 true; } 2>/dev/null || die "The benchmark needs cores 0 and 1."
  for port in "${ports[@]}"; do
    if is_taken "$port"; then die "The benchmark needs port $port, which is taken."; fi
  done
}

# await_port PID LOG PORT
await_port() {
  local deadline=$((SECONDS + 30))
  until is_taken "$3"; do
    if ! is_running "$1" || ((SECONDS > deadline)); then die "Port $3 was not opened:" "$(tail "$2")"; fi
    sleep 0.05
  done
}

# The scenarios' users are bound as an IMS core would pass on their PUBLISH. Their clients then only idle.
bind_user() {
  echo "sleep 31536000" >idle.script
  start "$1.log" taskset -c 1 "$programs/mcptt-client" --user "$1" --secret-file ../token.secret \
    --identity "sip:$1@ims.example.org" --assert-identity --script idle.script
  await_text "$pid" "$1.log" "  authorised" || die "$1 was not authorised:" "$(cat "$1.log")"
}

start_mcpttd() {
  cat >mcpttd.toml <<END
domain = "mcptt.example.org"
sip.listen = ["udp:127.0.0.1:5060", "tcp:127.0.0.1:5060"]
ims.trusted = ["127.0.0.1/32"]
ims.next_hop = "sip:127.0.0.1:5080;transport=udp"
auth.hs256_secret_file = "../token.secret"
database.url = "sqlite:state.db"
admin.listen = "127.0.0.1:$admin_port"
admin.token_file = "../admin.token"
limits.calls_per_user = 0
END
  start server.log taskset -c 0 "$programs/mcpttd" --config mcpttd.toml
  server=$pid
  await_text "$server" server.log event=started || die "mcpttd did not start:" "$(cat server.log)"
  "$programs/mcpttctl" --config mcpttd.toml import "$root/config/samples" >/dev/null
  bind_user alice
  bind_user bob
}

start_kamailio() {
  start server.log taskset -c 0 kamailio -f "$baseline/kamailio-mcptt.cfg" -DD -E -m 2048 -M 32 -x tlsf -X tlsf \
    -w "$PWD" -Y "$PWD"
  server=$pid
  await_port "$server" server.log 5060
  # It binds the port before it has started its worker.
  until (($(processes_of_server | wc -l) > 2)); do
    is_running "$server" || die "Kamailio did not start:" "$(tail server.log)"
    sleep 0.05
  done
}

# One line of /proc/PID/stat for each process in the server's session, from the field after its name.
processes_of_server() {
  { cat /proc/[0-9]*/stat 2>/dev/null || true; } | awk -v session="$server" '{ sub(/.*\) /, "") } $4 == session'
}

# Prints the time, and the utime and stime of all the server's threads and processes in ticks.
sample_cpu() {
  processes_of_server | awk -v now="$EPOCHREALTIME" '{ ticks += $12 + $13 } END { print now, ticks + 0 }'
}

floor_grants() {
  exec 3<>"/dev/tcp/127.0.0.1/$admin_port"
  printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3
  awk '$1 == "mcptt_floor_grants_total" { printf "%d\n", $2 }' <&3
  exec 3<&-
}

# The load outlasts the window by a second, so that it is steady all through.
apply_load() {
  local callee caller
  calls=$((rate * (warm_up + seconds + 1)))
  start uas.log "${sipp[@]}" -sf "$baseline/uas.xml" -p 5080 -mp 6000 -m "$calls" -stf uas.csv
  callee=$pid
  await_port "$callee" uas.log 5080
  start uac.log "${sipp[@]}" -sf "$baseline/uac.xml" -p 5070 -mp 6100 -m "$calls" -stf uac.csv -r "$rate" -d 200 \
    -l 1000000 127.0.0.1:5060
  caller=$pid
  await_port "$caller" uac.log 5070
  sleep "$warm_up"
  sample_cpu >cpu.txt
  sleep "$seconds"
  sample_cpu >>cpu.txt
  await_exit "$caller" 45 || true
  await_exit "$callee" 5 || true
  stop "$caller"
  stop "$callee"
  is_running "$server" || die "The server has failed:" "$(tail server.log)"
}

# measure SERVER RUN: adds "SERVER us-per-call calls failed retransmissions" to the results.
measure() {
  local figures grants=-
  mkdir "$folder/$1-$2"
  cd "$folder/$1-$2"
  "start_$1"
  apply_load
  if [[ $1 == mcpttd ]]; then grants=$(floor_grants); fi
  stop_all
  figures=$(awk -v calls="$calls" -v hertz="$(getconf CLK_TCK)" -f "$root/scripts/bench.awk" cpu.txt uac.csv uas.csv)
  echo "$1 $figures" >>"$folder/results.txt"
  # shellcheck disable=SC2086  # one word for each column
  print_row "$1" "$2" $figures "$grants"
}

print_row() {
  printf '%-9s %4s %12s %9s %7s %16s %13s\n' "$@"
}

median_of() {
  awk -v server="$1" '$1 == server { print $2 }' "$folder/results.txt" | sort -n |
    awk '{ value[NR] = $1 } END { print (value[int((NR + 1) / 2)] + value[int(NR / 2) + 1]) / 2 }'
}

judge() {
  awk -v ours="$(median_of mcpttd)" -v theirs="$(median_of kamailio)" -v highest="$highest_ratio" '
    { failed += $4 }
    END {
      printf "\nCPU per call: mcpttd %.0f us, Kamailio %.0f us.", ours, theirs
      if (theirs == 0) { print "\nFAILED: the load was too small to measure."; exit 1 }
      printf " Ratio: %.3f (at most %s).\n", ours / theirs, highest
      if (failed > 0) print "FAILED: " failed " calls did not complete."
      if (ours / theirs > highest) print "FAILED: the ratio is too high."
      exit (failed > 0 || ours / theirs > highest)
    }' "$folder/results.txt"
}

read_options "$@"
check_machine
enter_new_folder bench
echo "$rate calls/s; $warm_up s of warm-up, then $seconds s measured. The files are in ${folder#"$root"/}."
print_row server run "us per call" calls failed retransmissions "floor grants"
for ((run = 1; run <= runs; run++)); do
  measure mcpttd "$run"
  measure kamailio "$run"
done
judge
