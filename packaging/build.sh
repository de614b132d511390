#!/usr/bin/env bash
# build.sh BUILD: makes the .deb packages in BUILD/packages, of the programs that are built in BUILD.
set -euo pipefail
MCPTT_BUILD=$(realpath "$1")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
umask 022

# The last commit's time makes a later build an upgrade. Without git, the build's own time does.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export MCPTT_BUILD SOURCE_DATE_EPOCH
version=$("$MCPTT_BUILD/bin/mcpttd" --version)
version=${version#* }+$(date -u +%Y%m%d.%H%M%S -d "@$SOURCE_DATE_EPOCH")
maintainer="${DEBFULLNAME:-Local build of mcpttd} <${DEBEMAIL:-nobody@mcpttd.invalid}>"

packages=$MCPTT_BUILD/packages
stage=$packages/stage
rm -rf "$packages"
mkdir -p "$stage"/{man,completions}
cp -r packaging/debian packaging/mcpttd.toml README.md docs "$stage"
packaging/man.sh "$MCPTT_BUILD/bin" "$stage/man"
cd "$stage"
"$MCPTT_BUILD/bin/mcpttctl" completion bash >completions/mcpttctl
"$MCPTT_BUILD/bin/mcpttctl" completion zsh >completions/_mcpttctl
"$MCPTT_BUILD/bin/mcpttctl" completion fish >completions/mcpttctl.fish
control=$(<debian/control)
echo "${control/@MAINTAINER@/"$maintainer"}" >debian/control
cat >debian/changelog <<END
mcpttd ($version) bookworm; urgency=medium

  * Built from the source as it was at this date.

 -- $maintainer  $(date -uR -d "@$SOURCE_DATE_EPOCH")
END

if ! dpkg-buildpackage --build=binary --no-sign --no-pre-clean >../build.log 2>&1; then
  cat ../build.log >&2
  exit 1
fi
rm -rf "$stage" "$packages"/*.{buildinfo,changes}
ls "$packages"/*.deb
