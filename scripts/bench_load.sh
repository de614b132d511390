# shellcheck shell=bash disable=SC2154  # the benchmark sets rate, warm_up, seconds and server
# What the benchmarks of CPU per call share: the SIPp load, and the measuring. It needs processes.sh.

export LC_ALL=C PATH=$PATH:/usr/sbin

baseline=$root/../shared/baseline
admin_port=5090
# Those of the Kamailio configuration, of SIPp, and of the media that the scenarios announce.
ports=(5060 5070 5080 "$admin_port" 6000 6002 6100 6102 40000 40001 40002 41000 41001 41002)
sipp=(taskset -c 1 sipp -i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -nostdin -buff_size 4194304 -trace_stat -fd 1)

# write_settings DATABASE-URL
write_settings() {
  cat >mcpttd.toml <<END
domain = "mcptt.example.org"
sip.listen = ["udp:127.0.0.1:5060", "tcp:127.0.0.1:5060"]
ims.trusted = ["127.0.0.1/32"]
ims.next_hop = "sip:127.0.0.1:5080;transport=udp"
auth.hs256_secret_file = "../token.secret"
database.url = "$1"
admin.listen = "127.0.0.1:$admin_port"
admin.token_file = "../admin.token"
limits.calls_per_user = 0
END
}

# Whether a UDP socket or a TCP listener has this port.
is_taken() {
  { cat /proc/net/{udp,udp6,tcp,tcp6} 2>/dev/null || true; } |
    awk -v port="$(printf ':%04X$' "$1")" '$2 ~ port && ($4 == "07" || $4 == "0A") { taken = 1 } END { exit !taken }'
}

# check_machine TOOL...
check_machine() {
  local port tool
  [[ -f $baseline/uac.xml ]] ||
    die "The benchmark needs the SIPp scenarios and the Kamailio configuration of ../shared/baseline, which is absent."
  for tool; do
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

# One line of /proc/PID/stat for each process in the server's session, from the field after its name.
processes_of_server() {
  { cat /proc/[0-9]*/stat 2>/dev/null || true; } | awk -v session="$server" '{ sub(/.*\) /, "") } $4 == session'
}

# Prints the time, and the utime and stime of all the server's threads and processes in ticks.
sample_cpu() {
  processes_of_server | awk -v now="$EPOCHREALTIME" '{ ticks += $12 + $13 } END { print now, ticks + 0 }'
}

# metric NAME
metric() {
  exec 3<>"/dev/tcp/127.0.0.1/$admin_port"
  printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3
  awk -v name="mcptt_$1" '$1 == name { printf "%d\n", $2 }' <&3
  exec 3<&-
}

# The load outlasts the window by a second, so that it is steady all through.
apply_load() {
  local callee caller
  calls=$((rate * (warm_up + seconds + 1)))
  start uas.log "${sipp[@]}" -sf "$baseline/uas.xml" -p 5080 -mp 6000 -m "$calls" -stf uas.csv
  callee=$pid
  await_port "$callee" uas.log 5080
  start uac.log "${sipp[@]}" -sf "$baseline/uac.xml" -p 5070 -mp 6100 -m "$calls" -stf uac.csv -r "$rate" \
    -d 200 -l 1000000 127.0.0.1:5060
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

# After apply_load, prints "us-per-call calls failed retransmissions".
load_figures() {
  awk -v calls="$calls" -v hertz="$(getconf CLK_TCK)" -f "$root/scripts/bench.awk" cpu.txt uac.csv uas.csv
}
