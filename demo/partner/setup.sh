# shellcheck shell=bash disable=SC2034,SC2154  # scripts/demo.sh sources this, and shares its variables
# Runs a second system, whose one user is Erin. Each server knows the other by its address, so clients use a third.

hub=servers
partner_domain=mcptt.partner.example
partner_host=127.0.0.2
client_host=127.0.0.4
declare -gA lines_shown

# partner_table DOMAIN ADDRESS
partner_table() {
  cat <<END

[[partner]]
domain = "$1"
psi = "sip:mcptt-pf@$1"
next_hop = "sip:$2;transport=tcp"
trusted = ["${2%:*}"]
END
}

adjust_settings() {
  partner=$partner_host:$((${sip#*:} + 2))
  partner_table "$partner_domain" "$partner" >>mcpttd.toml
}

# The samples, moved to the partner's domain and address. Erin has Alice's rights.
as_partners() {
  sed "s/$domain/$partner_domain/g; s/alice/erin/g; s/127.0.0.1:5060/$partner/g; s/127.0.0.1:8080/$admin/
    s/127.0.0.1/$partner_host/" "$samples/$1"
}

start_neighbours() {
  local file
  mkdir system-2
  for file in token.secret admin.token; do (umask 077 && openssl rand -hex 32 >"system-2/$file"); done
  { as_partners mcpttd.toml && partner_table "$domain" "$sip"; } >system-2/mcpttd.toml
  as_partners users/alice.xml >system-2/erin.xml
  as_partners service-config.xml >system-2/service-config.xml
  start system-2/mcpttd.log "$programs/mcpttd" --config system-2/mcpttd.toml
  await_text "$pid" system-2/mcpttd.log event=started ||
    die "The partner's mcpttd did not start:" "$(cat system-2/mcpttd.log)"
  "$programs/mcpttctl" --config system-2/mcpttd.toml import system-2/*.xml >/dev/null
  echo "A second mcpttd serves $partner_domain on $partner, with its files in system-2. Erin is its user."
}

choose_route() {
  route=(--server "$sip" --local "$client_host")
  if [[ $2 == erin ]]; then
    route=(--server "$partner" --local "$client_host" --domain "$partner_domain")
    secret=$folder/system-2/token.secret
  fi
}

# show_calls DOMAIN LOG: a ladder has only what the clients saw.
show_calls() {
  sed -En "$((${lines_shown[$1]:-0} + 1)),\$s/.* event=call .*(caller=[^ ]+ callee=[^ ]+).*/  $1 logged \1/p" "$2"
  lines_shown[$1]=$(wc -l <"$2")
}

after_scene() {
  show_calls "$domain" "$folder/mcpttd.log"
  show_calls "$partner_domain" "$folder/system-2/mcpttd.log"
}
