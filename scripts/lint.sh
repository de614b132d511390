#!/usr/bin/env bash
# lint.sh [FOLDER...]: every check runs, and any finding fails. The sanitize preset must be configured.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/console_tools.sh

# project_files FIND-TEST...
project_files() {
  find . \( -path ./build -o -path ./.git -o -path ./.cache -o -name node_modules \) -prune \
    -o -type f \( "$@" \) -print0
}

status=0
echo "clang-format"
project_files -name '*.cpp' -o -name '*.hpp' | xargs -0 clang-format-16 --dry-run -Werror || status=1
echo "shellcheck"
project_files -name '*.sh' -o -name run | xargs -0 shellcheck --external-sources || status=1
install_console_tools || status=1
echo "eslint"
project_files -name '*.js' |
  xargs -0 "$console_tools/.bin/eslint" --config tests/console/eslint.config.js --max-warnings 0 || status=1
echo "tsc"
"$console_tools/.bin/tsc" --project console --checkJs --strict --noEmit || status=1
scripts/tidy.sh "$@" || status=1
exit "$status"
