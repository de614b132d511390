# shellcheck shell=bash disable=SC2034,SC2154  # scripts/demo.sh sources this, and shares its variables
# Puts mcpttd behind Kamailio. Each has an address of its own, so that clients, on 127.0.0.1, are not trusted.

host=127.0.0.2
hub=Kamailio
core_host=127.0.0.3
core_lines=0

adjust_settings() {
  printf '\n[ims]\ntrusted = ["%s"]\n' "$core_host" >>mcpttd.toml
}

start_neighbours() {
  start_core -A "MCPTTD_ADDRESS=$host" -A "MCPTTD_PORT=${sip#*:}"
}

# start_core OPTION...
start_core() {
  local user
  core=$core_host:${sip#*:}
  (
    umask 077
    echo 'username(string) password(string)' >subscribers
    for user in alice bob carol dave; do
      openssl rand -hex 16 >"$user.password"
      echo "$user:$(cat "$user.password")" >>subscribers
    done
  )
  start kamailio.log /usr/sbin/kamailio -f "$root/deploy/kamailio.cfg" -DD -E -Y "$folder" \
    -A "CORE_ADDRESS=$core_host" -A "CORE_PORT=${core#*:}" -A "SUBSCRIBERS=$folder/subscribers" "$@"
  await_text "$pid" kamailio.log "serving ims.example.org" || die "Kamailio did not start:" "$(cat kamailio.log)"
  echo "Kamailio plays the IMS core on $core, with deploy/kamailio.cfg. mcpttd takes requests from nowhere else."
}

choose_route() {
  route=(--server "$core" --identity "sip:$2@ims.example.org" --sip-password-file "$folder/$2.password")
}

after_scene() {
  sed -n "$((core_lines + 1)),\$s/.*third-party/  Kamailio sent mcpttd a third-party/p" "$folder/kamailio.log"
  core_lines=$(wc -l <"$folder/kamailio.log")
}
