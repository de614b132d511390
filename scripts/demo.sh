#!/usr/bin/env bash
# demo.sh [NAME]: starts mcpttd and plays the scenes of demo/NAME, or all. demo/README.md describes a scene.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/processes.sh
export LC_ALL=C

demos=${MCPTT_DEMOS:-$root/demo}
samples=$root/config/samples
domain=mcptt.example.org
kms=
host=127.0.0.1
hub=mcpttd

# A demo's setup.sh may set $host and $hub, and replace these.
before_server() { :; }
adjust_settings() { :; }
start_neighbours() { :; }
# choose_route SCRIPT USER: may change $route, the client's options for reaching the server, and $secret.
choose_route() { :; }
# during_scene SCRIPT...: runs once every client has started. Their process IDs are in $clients, in that order.
during_scene() { :; }
after_scene() { :; }

choose_scenes() {
  local name names=("$demos"/*/)
  names=("${names[@]%/}")
  if (($# == 0)); then
    scenes=("$demos"/private/*/)
    for name in "${names[@]}"; do
      [[ $name == "$demos/private" || -f $name/setup.sh ]] || scenes+=("$name"/*/)
    done
  elif (($# == 1)) && [[ $1 =~ ^[[:alnum:]-]+$ && -d $demos/$1 ]]; then
    scenes=("$demos/$1"/*/)
    # shellcheck source=/dev/null
    if [[ -f $demos/$1/setup.sh ]]; then source "$demos/$1/setup.sh"; fi
  else
    echo "There is no demo \"$*\". The names are: ${names[*]##*/}" >&2
    exit 2
  fi
}

# The KMS has a token secret of its own, so mcpttd can make no token that it takes.
start_kms() {
  local file
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 30 -subj /CN=demo \
    -addext subjectAltName=IP:127.0.0.1 -keyout demo.key -out demo.pem 2>openssl.log ||
    die "openssl made no certificate:" "$(cat openssl.log)"
  for file in kms.secret storage.secret; do (umask 077 && openssl rand -hex 32 >"$file"); done
  "$programs/mcptt-kms" --master-file master.secret --create
  start kms.log "$programs/mcptt-kms" --master-file master.secret --hs256-secret-file kms.secret \
    --listen 127.0.0.1:0 --certificate-file demo.pem --key-file demo.key
  await_text "$pid" kms.log event=started || die "mcptt-kms did not start:" "$(cat kms.log)"
  kms=$(grep -o 'https://[0-9.:]*' kms.log)
  issue_kms_token "sip:$domain" server.token
}

# issue_kms_token URI FILE
issue_kms_token() {
  (umask 077 && "$programs/mcpttctl" token "$1" --secret-file "$folder/kms.secret" --scope keys --lifetime 2592000 >"$2")
}

add_security() {
  sed -i "s/^listen = \[.*\"/&, \"tls:$sips\"/; /^\[sip\]/a certificate_file = 'demo.pem'\nkey_file = 'demo.key'" mcpttd.toml
  cat >>mcpttd.toml <<END

[security]
kms_url = "$kms"
kms_ca_file = "demo.pem"
kms_token_file = "server.token"
storage_key_file = "storage.secret"
END
}

start_server() {
  local step
  for step in {0..19}; do
    sip=$host:$((5060 + 100 * step))
    sips=127.0.0.1:$((5061 + 100 * step))
    admin=127.0.0.1:$((8080 + 100 * step))
    sed "s/127.0.0.1:5060/$sip/g; s/127.0.0.1:8080/$admin/" "$samples/mcpttd.toml" >mcpttd.toml
    [[ -z $kms ]] || add_security
    adjust_settings
    start mcpttd.log "$programs/mcpttd" --config mcpttd.toml
    server=$pid
    if await_text "$server" mcpttd.log event=started; then return; fi
    grep -q 'listen: .*Address already in use' mcpttd.log || break
  done
  die "mcpttd did not start:" "$(cat mcpttd.log)"
}

import() {
  "$programs/mcpttctl" --config "$folder/mcpttd.toml" import "$@"
}

# So that the console has a ladder for each call.
trace_users() {
  local profile
  for profile in "$samples"/users/*.xml; do
    curl --silent --show-error --fail --noproxy '*' --output /dev/null --request PUT \
      --header @<(echo "Authorization: Bearer $(<admin.token)") --json '{"seconds": 86400}' \
      "http://$admin/api/v1/users/sip:$(basename "$profile" .xml)@$domain/trace"
  done
}

console_address() {
  echo "http://$admin/console/#token=$(<"$folder/admin.token")"
}

# start_client SCRIPT: 2-bob.script is played by bob, and leaves 2-bob.log, .trace and .wav.
start_client() {
  local part options ready route=(--server "$sip") secret=$folder/token.secret
  part=$(basename "$1" .script)
  read -ra options <<<"$(sed -n '1s/^# options://p' "$1")"
  ready=$(sed -n 's/^# ready: //p' "$1")
  if grep -qx '# secure' "$1"; then
    issue_kms_token "sip:${part#*-}@$domain" "$part.token"
    route=(--server "sips:$sips" --ca-file "$folder/demo.pem" --server-identity "sip:$domain"
      --kms "$kms" --kms-ca-file "$folder/demo.pem" --kms-token-file "$part.token")
  fi
  choose_route "$1" "${part#*-}"
  start "$part.log" "$programs/mcptt-client" "${route[@]}" --user "${part#*-}" --device "$part" \
    --secret-file "$secret" --script "$1" --trace "$part.trace" --record "$part.wav" "${options[@]}"
  await_text "$pid" "$part.log" "${ready:-  authorised}"
}

# await_clients PID...: fails as soon as one of them does.
await_clients() {
  local client running=true
  while $running; do
    running=false
    for client; do
      if is_running "$client"; then running=true; else wait "$client" || return 1; fi
    done
    sleep 0.02
  done
}

# run_clients SCRIPT...: the last starts first, and the caller only when all others can be called.
run_clients() {
  local index client clients=() status=0
  for ((index = $#; index > 0 && status == 0; index--)); do
    start_client "${!index}" || status=1
    clients=("$pid" "${clients[@]}")
  done
  ((status != 0)) || during_scene "$@" || status=1
  ((status != 0)) || await_clients "${clients[@]}" || status=1
  for client in "${clients[@]}"; do stop "$client"; done
  return "$status"
}

# draw_ladder SCRIPT...
draw_ladder() {
  local trace names=() log_on=0
  if grep -qx '# show log-on' "$@"; then log_on=1; fi
  for trace in *.trace; do
    trace=${trace%.trace}
    names+=("${trace#*-}")
  done
  ((${#names[@]} > 0)) || return 0
  awk 'BEGIN { for (i = 1; i < ARGC; i++) client[ARGV[i]] = i } { print client[FILENAME] "\t" $0 }' ./*.trace |
    sort -s -t $'\t' -k 2,2n |
    awk -v clients="${names[*]}" -v hub="$hub" -v log_on="$log_on" -f "$root/scripts/ladder.awk"
}

# Whoever was sent speech must have sound in their recording.
check_recordings() {
  local trace wav header=44 octets_per_ms=32
  for trace in *.trace; do
    grep -q $'received\tspeech' "$trace" || continue
    wav=${trace%.trace}.wav
    if (($(tail -c "+$((header + 1))" "$wav" | tr -d '\0' | wc -c) == 0)); then
      echo "$PWD/$wav is empty." >&2
      return 1
    fi
    echo "  Recorded $((($(stat -c %s "$wav") - header) / octets_per_ms)) ms: ${PWD#"$root"/}/$wav"
  done
}

show_logs() {
  local log
  for log in *.log; do
    printf '\n%s\n' "$PWD/$log:"
    sed 's/^/  /' "$log"
  done
}

play() {
  local scene=${1%/} documents=("$1"*.xml) scripts=("$1"*.script) status=0
  local title=${scene#"$demos"/}
  ((${#scripts[@]} > 0)) || die "$scene has no script."
  mkdir -p "$folder/$title"
  cd "$folder/$title"
  printf '\n%s\n%s\n\n' "== $title" "$(cat "$scene/description")"
  if ((${#documents[@]} > 0)); then import "${documents[@]}" >/dev/null; fi
  run_clients "${scripts[@]}" || status=1
  draw_ladder "${scripts[@]}"
  after_scene
  if ((status != 0)) || ! check_recordings; then
    show_logs >&2
    die "" "The scene $title FAILED. The server's log is $folder/mcpttd.log."
  fi
  if ((${#documents[@]} > 0)); then import "$samples" >/dev/null; fi
}

# client_command USER
client_command() {
  local route=(--server "$sip") secret=$folder/token.secret
  choose_route /dev/null "$1"
  printf '%q ' "$programs/mcptt-client" "${route[@]}" --secret-file "$secret" --user
  echo "$1"
}

keep_serving() {
  cat <<END

mcpttd is still serving. Its console has these calls, each with its ladder:

  $(console_address)

Join from two other terminals:

  $(client_command bob) --record bob.wav
  $(client_command alice)

As alice, type "call bob", "tone 2" or "say FILE.wav", and "hangup"; "help" has more. To look inside:

  $(printf '%q --config %q' "$programs/mcpttctl" "$folder/mcpttd.toml") bindings

Ctrl-C stops the server.
END
  trap 'exit 0' INT
  wait "$server" || die "mcpttd has failed; see $folder/mcpttd.log."
}

choose_scenes "$@"
enter_new_folder demo
if grep -rqx '# secure' "${scenes[@]}" /dev/null; then start_kms; fi
before_server
start_server
echo "mcpttd serves SIP on $sip and HTTP on $admin. Its files are in ${folder#"$root"/}."
if [[ $kms ]]; then
  await_text "$server" mcpttd.log event=keys_fetched || die "mcpttd got no keys:" "$(cat mcpttd.log)"
  echo "It also serves SIP over TLS on $sips, and has its keys from mcptt-kms at $kms."
fi
echo "Its console is at $(console_address)"
import "$samples"
trace_users
start_neighbours
for scene in "${scenes[@]}"; do play "$scene"; done
printf '\n%s\n' "Every scene went as it should."
if [[ -t 0 && -t 1 ]]; then keep_serving; fi
