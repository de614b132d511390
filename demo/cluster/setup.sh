# shellcheck shell=bash disable=SC2034,SC2154  # scripts/demo.sh sources this, and shares its variables
# Two nodes on a private PostgreSQL, behind Kamailio's dispatcher. The core is set up as for the ims demo.

source scripts/packages.sh
source demo/ims/setup.sh
install_missing "${core_packages[@]}" "${database_packages[@]}"

second_host=127.0.0.4
declare -gA lines_shown

# PostgreSQL will not run as root, and another user may have no way into build/. So it gets a temporary folder, and
# listens only on a socket there.
before_server() {
  local as_user=() bin=(/usr/lib/postgresql/*/bin)
  data=$(mktemp -d)
  trap 'trap "" INT TERM HUP; stop_all; rm -rf "$data"' EXIT
  if ((EUID == 0)); then
    chown nobody "$data"
    as_user=(--reuid nobody --regid nogroup --clear-groups)
  fi
  as_user=(env --chdir "$data" setpriv "${as_user[@]}" --pdeathsig INT)
  "${as_user[@]}" "${bin[-1]}/initdb" --no-sync --auth trust --encoding UTF8 --username mcptt "$data/db" >initdb.log 2>&1 ||
    die "initdb failed:" "$(cat initdb.log)"
  start postgres.log "${as_user[@]}" "${bin[-1]}/postgres" -D "$data/db" -k "$data" -h '' -p 5432
  await_text "$pid" postgres.log "ready to accept" || die "PostgreSQL did not start:" "$(cat postgres.log)"
  echo "A private PostgreSQL runs in $data, which is removed at the end."
}

adjust_settings() {
  sed -i "s|^url = .*|url = \"postgresql:///postgres?host=$data\&port=5432\&user=mcptt\"|
    s/^drain = [0-9]*/drain = 5/; /^\[cluster\]/a name = \"node-1\"" mcpttd.toml
  printf '\n[ims]\ntrusted = ["%s"]\nnext_hop = "sip:%s;transport=tcp"\n' "$core_host" "$core_host:${sip#*:}" >>mcpttd.toml
}

start_second_node() {
  start "$folder/node-2.log" "$programs/mcpttd" --config "$folder/node-2.toml"
  second_node=$pid
  await_text "$pid" "$folder/node-2.log" event=started || die "node-2 did not start:" "$(cat "$folder/node-2.log")"
}

start_neighbours() {
  sed "s/$host/$second_host/g; s/127.0.0.1/$second_host/; s/\"node-1\"/\"node-2\"/" mcpttd.toml >node-2.toml
  start_second_node
  printf '1 sip:%s;transport=tcp\n' "$sip" "$second_host:${sip#*:}" >nodes
  echo "That is node-1. node-2 serves SIP on $second_host:${sip#*:}, from the same database."
  start_core -A "NODES=$folder/nodes"
}

# The first script's line "# kill node-2 after: TEXT" names what its client must have printed.
during_scene() {
  local cue
  cue=$(sed -n 's/^# kill node-2 after: //p' "$1")
  [[ $cue ]] || return 0
  await_text "${clients[0]}" "$(basename "$1" .script).log" "$cue" || return 1
  kill -KILL "$second_node"
  wait "$second_node" 2>/dev/null || true
  printf '  %s\n\n' "kill -9 has ended node-2, in the middle of the first call."
}

# show_calls NODE LOG: a ladder has only what the clients saw.
show_calls() {
  sed -En "$((${lines_shown[$1]:-0} + 1)),\$s/.* event=call .*(caller=[^ ]+ callee=[^ ]+).*/  $1 logged \1/p" "$2"
  lines_shown[$1]=$(wc -l <"$2")
}

after_scene() {
  sed -n "$((core_lines + 1)),\$s/.*: node \(down\|up\): /  Kamailio's dispatcher found a node \1: /p" "$folder/kamailio.log"
  core_lines=$(wc -l <"$folder/kamailio.log")
  show_calls node-1 "$folder/mcpttd.log"
  show_calls node-2 "$folder/node-2.log"
}
