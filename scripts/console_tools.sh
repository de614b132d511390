# shellcheck shell=bash
# The npm packages that check and test the console. Building mcpttd needs none of them.

source scripts/packages.sh

console_tools=tests/console/node_modules

# Installs them when they are absent or the lock file has changed. A Node.js that is already on PATH is used.
install_console_tools() {
  local lock=tests/console/package-lock.json installed=$console_tools/.installed
  command -v node >/dev/null || install_missing nodejs || return
  if cmp -s "$lock" "$installed"; then return; fi
  command -v npm >/dev/null || install_missing npm || return
  echo "Installing the console's development tools in $console_tools" >&2
  (cd tests/console && npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error) &&
    cp "$lock" "$installed"
}
