#!/usr/bin/env bash
# man.sh PROGRAMS FOLDER: writes the man pages there, from each program's --help and from docs/.
set -euo pipefail
shopt -s inherit_errexit
programs=$(realpath "$1")
folder=$(realpath "$2")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
day=$(date -u +%F -d "@${SOURCE_DATE_EPOCH:-$EPOCHSECONDS}")

# heading NAME SECTION SUMMARY
heading() {
  printf '.TH %s %s %s "%s"\n.nh\n.ad l\n' "${1^^}" "$2" "$day" "$("$programs/mcpttd" --version)"
  printf '.SH NAME\n%s \\- %s\n' "$1" "$3"
}

# from_help PROGRAM [COMMAND...]: with the parts of its subcommands.
from_help() {
  local help command commands
  help=$("$programs/$1" "${@:2}" --help)
  awk -v command="${*:2}" -f packaging/help.awk <<<"$help"
  commands=$(awk '/^[^ ]|^$/ { list = /^[A-Z][A-Za-z ]*:$/ && !/^(Options|Positionals|Example|Exit)/; next }
    list && /^  [a-z]/ { print $1 }' <<<"$help")
  if [[ $commands ]] && (($# == 1)); then echo ".SH EACH COMMAND"; fi
  for command in $commands; do from_help "$@" "$command"; done
}

# from_docs PAGE SECTION...
from_docs() {
  local section text
  for section in "${@:2}"; do
    text=$(awk -v section="$section" -f packaging/manual.awk "docs/$1.md")
    [[ $text ]] || { echo "docs/$1.md has no section \"$section\"." >&2 && return 1; }
    lowdown -Tman --out-no-smarty --parse-no-metadata --parse-no-autolink --parse-no-super <<<"$text"
  done
}

see_also() {
  local page
  echo ".SH SEE ALSO"
  for page in "mcpttd (8)" "mcpttd.toml (5)" "mcpttctl (1)" "mcptt-client (1)" "mcptt-kms (1)"; do
    [[ ${page% *} == "$1" ]] || echo ".BR $page,"
  done
  echo "and the manual in /usr/share/doc/mcpttd/docs."
}

# page NAME SECTION SUMMARY: the body comes on standard input.
page() {
  { heading "$@" && cat && see_also "$1"; } >"$folder/$1.$2"
}

{ from_help mcpttd && from_docs installation "Files" "The service" "Reloading the settings"; } |
  page mcpttd 8 "MCPTT application server for private calls"
from_docs configuration "The settings file" | page mcpttd.toml 5 "the settings of mcpttd"
from_help mcpttctl | page mcpttctl 1 "administer mcpttd"
{ from_help mcptt-client && from_docs client Commands Events Scripts; } |
  page mcptt-client 1 "MCPTT client for a terminal or a script"
from_help mcptt-kms | page mcptt-kms 1 "MCPTT key management server for labs"
