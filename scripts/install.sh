#!/usr/bin/env bash
# install.sh PACKAGE...: as root, installs Debian packages and starts none of their services.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/packages.sh

policy=/usr/sbin/policy-rc.d
saved_policy=$policy.before-mcpttd
forbid_all=$'#!/bin/sh\n# Left by the mcpttd installer only while it runs.\nexit 101'

forbid_services() {
  # Our own is still there if an earlier run was killed.
  if [[ -e $policy || -L $policy ]] && [[ $(cat "$policy") != "$forbid_all" ]]; then
    mv "$policy" "$saved_policy"
  fi
  echo "$forbid_all" >"$policy"
  chmod 755 "$policy"
}

restore_policy() {
  rm -f "$policy"
  if [[ -e $saved_policy || -L $saved_policy ]]; then mv "$saved_policy" "$policy"; fi
}

# At the next boot they would take their ports. One that was here before is left as it is.
disable_new_services() {
  local service
  for service in "${absent_services[@]}"; do
    is_installed "$service" || continue
    echo "The $service service is not needed, and will not start at boot." >&2
    update-rc.d "$service" disable
  done
}

# The package makes a cluster that would start at the next boot. One that was here before is left as it is.
disable_new_postgresql() {
  if ! $had_cluster && [[ -e $cluster_start ]]; then
    echo "The PostgreSQL cluster 15/main is not needed, and will not start at boot." >&2
    echo manual >"$cluster_start"
  fi
}

cluster_start=/etc/postgresql/15/main/start.conf
had_cluster=false
if [[ -e $cluster_start ]]; then had_cluster=true; fi
absent_services=()
for service in kamailio prometheus; do
  is_installed "$service" || absent_services+=("$service")
done

export DEBIAN_FRONTEND=noninteractive
apt-get update -q
forbid_services
trap 'restore_policy; disable_new_services; disable_new_postgresql' EXIT
apt-get install -q --yes --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
