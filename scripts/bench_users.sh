#!/usr/bin/env bash
# How start-up time, memory and CPU per call depend on the number of users, and CPU per call on the database.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/processes.sh
source scripts/bench_load.sh

rate=1000 seconds=20 warm_up=35 starts=3
turn=2
sizes=100000,1000000 parts=memory,cpu,postgresql
postgresql_port=5091
postgresql_folder=
# Of the servers that take the load, by number.
names=() servers=()
ports+=(506{2..9} 509{2..9})

usage() {
  cat <<END
usage: ./run bench users [OPTION...]

  --parts LIST  some of memory, cpu and postgresql (all); memory includes start-up time
  --users LIST  the numbers of users that are compared with two, rising; at most six (100000,1000000)
  --rate N      calls a second (1000)
  --warm-up N   seconds of load before measuring (35: mcpttd keeps a transaction for 32)
  --seconds N   seconds measured, of each server (20)
  --starts N    starts of each server, of which the fastest counts (3)

A million users take 4 GB of disk while they are measured. Far below 100,000, noise outweighs the memory figures.
END
  exit "$1"
}

read_options() {
  local number='[1-9][0-9]{0,5}' size='[1-9][0-9]{2,6}' part='(memory|cpu|postgresql)' form
  while (($# > 0)); do
    case $1 in
      --parts) parts=${2:-} form="$part(,$part)*" ;;
      --users) sizes=${2:-} form="$size(,$size){0,5}" ;;
      --rate) rate=${2:-} form=$number ;;
      --warm-up) warm_up=${2:-} form="0|$number" ;;
      --seconds) seconds=${2:-} form=$number ;;
      --starts) starts=${2:-} form=$number ;;
      --help | -h) usage 0 ;;
      *) usage 2 >&2 ;;
    esac
    [[ ${2:-} =~ ^($form)$ ]] || usage 2 >&2
    shift 2
  done
}

wants() {
  [[ ,$parts, == *,$1,* ]]
}

# note KIND FIGURE...: for bench_users.awk
note() {
  echo "$*" >>"$folder/results.txt"
}

# start_server USERS BINDINGS: sets $start_up, as "SECONDS KILOBYTES".
start_server() {
  local began=$EPOCHREALTIME deadline=$((SECONDS + 600))
  start server.log taskset -c 0 "$programs/mcpttd" --config mcpttd.toml
  server=$pid
  until await_text "$server" server.log event=started; do
    if ! is_running "$server" || ((SECONDS > deadline)); then die "mcpttd did not start:" "$(tail server.log)"; fi
  done
  start_up=$(awk -v began="$began" -v now="$EPOCHREALTIME" '$1 == "VmRSS:" { print now - began, $2 }' "/proc/$server/status")
  grep -qE "users=$1 bindings=$2( |$)" server.log || die "mcpttd has not loaded every user:" "$(tail server.log)"
}

# fastest_start USERS BINDINGS: the same for the best of several, since other work on the host only adds time.
# The last is left running.
fastest_start() {
  local all=() i
  for ((i = 1; i <= starts; i++)); do
    start_server "$1" "$2"
    all+=("$start_up")
    if ((i < starts)); then stop "$server"; fi
  done
  start_up=$(printf '%s\n' "${all[@]}" | sort -g | head -n 1)
}

# prepare DATABASE USERS URL [NODE]: measures the start, and leaves the server running if it is to take load.
prepare() {
  local fill=("$root/build/benchmarks/bench_users" --database "$3" --users "$2") number=${#servers[@]} bare
  echo "$1, $2 users"
  mkdir "$folder/$1-$2"
  cd "$folder/$1-$2"
  admin_port=$((5092 + number))
  write_settings "$3"
  sed -i "s/:5060/:$((5062 + number))/g" mcpttd.toml
  echo "media.ports = \"$((16000 + 2000 * number))-$((17999 + 2000 * number))\"" >>mcpttd.toml
  if (($# > 3)); then echo "cluster.name = \"$4\"" >>mcpttd.toml; fi
  "${fill[@]}"
  if [[ $1 == SQLite ]] && wants memory; then
    sync  # or the filling would still be written out
    fastest_start "$2" 0
    bare=$start_up
    stop "$server"
  fi
  "${fill[@]}" --bindings ${4:+--node "$4"}
  start_server "$2" "$2"
  if [[ -v bare ]]; then note memory "$2" "$bare" "$start_up"; fi
  if wants cpu || { (($2 == 2)) && wants postgresql; }; then
    names+=("$1 $2") servers+=("$server")
  else
    stop "$server"
  fi
}

# take_turn NUMBER: one burst of calls through that server. Each is from a user drawn at random to the next, so that
# few of them are in the processor's caches.
take_turn() {
  awk -v users="${names[$1]#* }" -v calls=$((rate * turn)) -v seed=$((++turns)) 'BEGIN {
    print "SEQUENTIAL"
    for (srand(seed); calls-- > 0;) {
      user = int(rand() * users)
      printf "user%07d;user%07d;\n", user, (user + 1) % users
    }
  }' >pairs.csv
  rm -f uac.csv
  start uac.log "${sipp[@]}" -sf uac.xml -inf pairs.csv -p 5070 -mp 6100 -m $((rate * turn)) -stf uac.csv -r "$rate" \
    -d 200 -l 1000000 "127.0.0.1:$((5062 + $1))"
  await_exit "$pid" 45 || true
  stop "$pid"
  is_running "${servers[$1]}" || die "The server has failed:" "$(tail "${names[$1]/ /-}/server.log")"
  note turn "${names[$1]}" $((rate * turn)) "$(awk -F ';' '
    NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
    END { print $column["SuccessfulCall(C)"], $column["Retransmissions(C)"] }' uac.csv)"
}

# take_rounds SECONDS: until each server has had so many seconds of load. Sets $rounds.
take_rounds() {
  local number
  for ((rounds = 0; rounds * turn < $1; rounds++)); do
    for number in "${!servers[@]}"; do take_turn "$number"; done
  done
}

ticks_of() {
  server=${servers[$1]} sample_cpu | cut -d ' ' -f 2
}

# The servers take short turns, since the speed of a shared machine can halve from one minute to the next.
compare_servers() {
  local number rounds turns=0 before=()
  cd "$folder"
  sync
  sed 's/sip:alice@/sip:[field0]@/g; s/sip:bob@/sip:[field1]@/g' "$baseline/uac.xml" >uac.xml
  start uas.log "${sipp[@]}" -sf "$baseline/uas.xml" -p 5080 -mp 6000 -stf uas.csv
  await_port "$pid" uas.log 5080
  echo "$rate calls/s, in turns of $turn s; $warm_up s of warm-up, then $seconds s measured of each server."
  take_rounds $(((warm_up + ${#servers[@]} - 1) / ${#servers[@]}))
  for number in "${!servers[@]}"; do before+=("$(ticks_of "$number")"); done
  take_rounds "$seconds"
  for number in "${!servers[@]}"; do
    admin_port=$((5092 + number))
    note cpu "${names[number]}" $((($(ticks_of "$number") - before[number]) * 1000000 / $(getconf CLK_TCK))) \
      $((rounds * turn * rate)) "$(metric floor_grants_total)" "$(metric call_records_lost_total)"
  done
}

# On SIPp's core, so that it takes nothing from the node. It refuses to run as root.
start_postgresql() {
  local tools as_owner=() deadline=$((SECONDS + 30))
  tools=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
  [[ -x $tools/initdb ]] || die "There is no PostgreSQL. ./run bench users installs it."
  if is_taken "$postgresql_port"; then die "The benchmark needs port $postgresql_port, which is taken."; fi
  postgresql_folder=$(mktemp -d)
  if ((EUID == 0)); then
    chown nobody "$postgresql_folder"
    as_owner=(setpriv --reuid nobody --regid nogroup --clear-groups --pdeathsig TERM)
  fi
  cd "$postgresql_folder"
  PGPASSWORD=$(head -c 18 /dev/urandom | base64)
  export PGPASSWORD
  echo "$PGPASSWORD" >password
  "${as_owner[@]}" "$tools/initdb" --pgdata=data --username=mcptt --pwfile=password --auth=scram-sha-256 \
    --encoding=UTF8 --no-locale --no-sync >"$folder/initdb.log"
  start "$folder/postgresql.log" taskset -c 1 "${as_owner[@]}" "$tools/postgres" -D data -h 127.0.0.1 \
    -p "$postgresql_port" -k ""
  until "$tools/pg_isready" --quiet --host=127.0.0.1 --port="$postgresql_port" --username=mcptt --dbname=postgres; do
    if ! is_running "$pid" || ((SECONDS > deadline)); then
      die "PostgreSQL did not start:" "$(tail "$folder/postgresql.log")"
    fi
    sleep 0.05
  done
}

clean_up() {
  trap "" INT TERM HUP
  stop_all
  rm -rf "$folder"/*/state.db* ${postgresql_folder:+"$postgresql_folder"}
}

read_options "$@"
if wants cpu || wants postgresql; then check_machine sipp; fi
enter_new_folder bench-users
trap clean_up EXIT
echo "The files are in ${folder#"$root"/}."
prepare SQLite 2 sqlite:state.db
if wants memory || wants cpu; then
  for users in ${sizes//,/ }; do prepare SQLite "$users" sqlite:state.db; done
fi
if wants postgresql; then
  start_postgresql
  prepare PostgreSQL 2 "postgresql://mcptt@127.0.0.1:$postgresql_port/postgres" bench
fi
if ((${#servers[@]} > 0)); then compare_servers; fi
awk -f "$root/scripts/bench_users.awk" "$folder/results.txt"
