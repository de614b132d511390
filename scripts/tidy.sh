#!/usr/bin/env bash
# tidy.sh [FOLDER...]: clang-tidy on the sanitize preset's translation units, one to a folder, so that the heavy
# headers are read once. A unit that passed is not checked again until something that it depends on changes.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/packages.sh

database=build/sanitize
cache=${XDG_CACHE_HOME:-$HOME/.cache}/mcpttd/clang-tidy
# Compiler warnings are left to the builds.
tidy=(clang-tidy-16 -p "$database" --quiet --extra-arg=-w)

all_units() {
  sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$database/compile_commands.json"
}

# included_by FILE...: the project's own includes, as paths from its root.
included_by() {
  local path
  sed -n 's/^#include "\(.*\)".*/\1/p' "$@" | while read -r path; do
    if [[ -f $path ]]; then echo "${path#"$PWD"/}"; fi
  done
}

folder_of() {
  dirname "$(included_by "$1" | sed -n 1p)"
}

# All the project's files that a unit includes, directly or not.
sources_of() {
  local files=() count=-1
  while ((${#files[@]} != count)); do
    count=${#files[@]}
    mapfile -t files < <(included_by "$1" "${files[@]}" | LC_ALL=C sort -u)
  done
  printf '%s\n' "${files[@]}"
}

# What every unit depends on. The packages' versions stand for the system's headers.
describe_tools() {
  echo "${tidy[*]}"
  clang-tidy-16 --version | grep version
  dpkg-query --show "${build_packages[@]}" 2>/dev/null || true
  cat .clang-tidy
}

key_of() {
  local command
  command=$(grep -F '"command":' "$database/compile_commands.json" | grep -F "$1")
  {
    describe_tools
    echo "${command//"$PWD"/}" | tr -d '"\134'  # less the quotes and backslashes that a path with spaces brings
    sources_of "$1" | xargs -d '\n' sha256sum
  } | sha256sum | cut -d ' ' -f 1
}

check() {
  local folder passed findings
  folder=$(folder_of "$1")
  passed=$cache/$(key_of "$1")
  if [[ -e $passed ]]; then
    echo "clang-tidy $folder: unchanged"
  elif findings=$("${tidy[@]}" "$1" 2>&1); then
    touch "$passed"
    echo "clang-tidy $folder: passed"
  else
    printf '%s\n' "clang-tidy $folder: FAILED" "$findings"
    return 1
  fi
}

# is_within FOLDER [PARENT...]: with no PARENT, always.
is_within() {
  local parent
  (($# > 1)) || return 0
  for parent in "${@:2}"; do
    parent=$(realpath --canonicalize-missing --relative-to=. "$parent")
    if [[ $parent == . || $1/ == "$parent"/* ]]; then return 0; fi
  done
  return 1
}

# xargs runs this script again for each unit.
if [[ ${1:-} == --unit ]]; then
  check "$2"
  exit
fi

mapfile -t units < <(all_units | while read -r unit; do
  if is_within "$(folder_of "$unit")" "$@"; then echo "$unit"; fi
done)
if ((${#units[@]} == 0)); then
  echo "clang-tidy: no C++ is built in: $*" >&2
  exit 2
fi
mkdir -p "$cache"
printf '%s\0' "${units[@]}" | xargs -0 -n 1 -P 2 scripts/tidy.sh --unit
