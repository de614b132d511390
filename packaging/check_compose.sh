#!/usr/bin/env bash
# check_compose.sh PROGRAMS: what can be checked of deploy/cluster without a container engine, on a copy.
set -euo pipefail
programs=$(realpath "$1")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
mkdir -p "$copy/deploy/cluster"
cp deploy/kamailio.cfg "$copy/deploy"
cp deploy/cluster/{Dockerfile,compose.yaml,make-secrets.sh,nodes,node-?.toml} "$copy/deploy/cluster"
cd "$copy/deploy/cluster"
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR

./make-secrets.sh
docker-compose --file compose.yaml config >resolved.yaml

# of SERVICE KEY
of() { sed -n "/^  $1:/,/^  [a-z]/s/^ *$2: //p" resolved.yaml | head -n 1; }

for node in node-1 node-2; do
  address=$(of "$node" ipv4_address)
  grep -qF "\"tcp:$address:5060\"" "$node.toml"
  grep -qF "sip:$address:5060;transport=tcp" nodes
  grep -qF "trusted = [\"$(of core ipv4_address)\"]" "$node.toml"
  grep -qF "@$(of database ipv4_address)/" "$node.toml"
  grep -q " AS $(of "$node" target)\$" Dockerfile
  sed -i 's|/run/secrets/|secrets/|' "$node.toml"
  "$programs/mcpttd" --config "$node.toml" --check
done

read -ra defines <<<"$(sed -n 's/^ *command: \(-A .*\)/\1/p' compose.yaml)"
[[ ${defines[*]} == *"CORE_ADDRESS=$(of core ipv4_address) "* ]]
grep -q " AS $(of core target)\$" Dockerfile
/usr/sbin/kamailio -c -f ../kamailio.cfg -Y "$copy" "${defines[@]}"
