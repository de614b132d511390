#!/usr/bin/env bash
# Starts mcpttd under a limit of 20,000 descriptors, and has benchmarks/sessions measure it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/processes.sh

# An address of its own leaves the usual ports to any other server on this machine.
host=127.99.0.1
most_descriptors=20000

if (($(ulimit -Hn) > most_descriptors)); then ulimit -n "$most_descriptors"; fi
enter_new_folder bench-sessions
cat >mcpttd.toml <<END
domain = "mcptt.example.org"
sip.listen = ["udp:$host:5060"]
media.addresses = ["$host"]
media.workers = 1
auth.hs256_secret_file = "token.secret"
database.url = "sqlite:state.db"
admin.listen = "$host:8080"
admin.token_file = "admin.token"
END
start server.log "$programs/mcpttd" --config mcpttd.toml
await_text "$pid" server.log event=started || die "mcpttd did not start:" "$(cat server.log)"
echo "The files are in ${folder#"$root"/}."
"$root/build/benchmarks/bench_sessions" --pid "$pid" --host "$host" --profile "$root/config/samples/users/alice.xml" "$@"
