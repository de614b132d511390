#!/usr/bin/env bash
# Puts one SIPp load through mcpttd and through Kamailio, and compares their CPU per call.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/processes.sh
source scripts/bench_load.sh

rate=1000 seconds=20 warm_up=35 runs=1
highest_ratio=0.8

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

# The scenarios' users are bound as an IMS core would pass on their PUBLISH. Their clients then only idle.
bind_user() {
  echo "sleep 31536000" >idle.script
  start "$1.log" taskset -c 1 "$programs/mcptt-client" --user "$1" --secret-file ../token.secret \
    --identity "sip:$1@ims.example.org" --assert-identity --script idle.script
  await_text "$pid" "$1.log" "  authorised" || die "$1 was not authorised:" "$(cat "$1.log")"
}

start_mcpttd() {
  write_settings sqlite:state.db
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

# measure SERVER RUN: adds "SERVER us-per-call calls failed retransmissions" to the results.
measure() {
  local figures grants=-
  mkdir "$folder/$1-$2"
  cd "$folder/$1-$2"
  "start_$1"
  apply_load
  if [[ $1 == mcpttd ]]; then grants=$(metric floor_grants_total); fi
  stop_all
  figures=$(load_figures)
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
check_machine sipp kamailio
enter_new_folder bench
echo "$rate calls/s; $warm_up s of warm-up, then $seconds s measured. The files are in ${folder#"$root"/}."
print_row server run "us per call" calls failed retransmissions "floor grants"
for ((run = 1; run <= runs; run++)); do
  measure mcpttd "$run"
  measure kamailio "$run"
done
judge
