# shellcheck shell=bash
# What the demo and the benchmark share: running the programs in the background, and leaving none behind.

root=$PWD
programs=${MCPTT_PROGRAMS:-$root/build/bin}
started=()

die() {
  printf '%s\n' "$@" >&2
  exit 1
}

# enter_new_folder NAME: under build/, with new secrets.
enter_new_folder() {
  local file
  [[ -x $programs/mcpttd ]] || die "There is no $programs/mcpttd. ./run build makes it."
  folder=$(mktemp -d "${MCPTT_OUTPUT:-$root/build}/$1.XXXXXX")
  cd "$folder" || exit
  for file in token.secret admin.token; do
    (umask 077 && head -c 32 /dev/urandom | base64 >"$file")
  done
}

# start LOG COMMAND...: sets $pid. A session of its own keeps the terminal's signals from the process, and its
# signals from us. It is told to stop even if this shell is killed.
start() {
  : >"$1"
  setsid setpriv --pdeathsig TERM "${@:2}" </dev/null >>"$1" 2>&1 &
  pid=$!
  started+=("$pid")
}

is_running() {
  [[ $'\n'$(jobs -pr)$'\n' == *$'\n'$1$'\n'* ]]
}

# await_exit PID SECONDS
await_exit() {
  local deadline=$((SECONDS + $2))
  while is_running "$1"; do
    ((SECONDS <= deadline)) || return 1
    sleep 0.02
  done
}

# await_text PID LOG TEXT: fails if the process ends, or half a minute passes, before its log has the text.
await_text() {
  local deadline=$((SECONDS + 30))
  while is_running "$1" && ((SECONDS <= deadline)); do
    if grep -qF "$3" "$2"; then return; fi
    sleep 0.02
  done
  grep -qF "$3" "$2"
}

stop() {
  if is_running "$1"; then
    kill "$1" 2>/dev/null || true
    await_exit "$1" 10 || kill -KILL -- "-$1"
  fi
  wait "$1" 2>/dev/null || true
}

# The latest first, so that clients can still log off.
stop_all() {
  while ((${#started[@]} > 0)); do
    stop "${started[-1]}"
    unset 'started[-1]'
  done
}

trap 'trap "" INT TERM HUP; stop_all' EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP
