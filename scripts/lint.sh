#!/usr/bin/env bash
# lint.sh [FOLDER...]: every check runs, and any finding fails. The sanitize preset must be configured.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# project_files FIND-TEST...
project_files() {
  find . \( -path ./build -o -path ./.git -o -path ./.cache \) -prune -o -type f \( "$@" \) -print0
}

status=0
echo "clang-format"
project_files -name '*.cpp' -o -name '*.hpp' | xargs -0 clang-format-16 --dry-run -Werror || status=1
echo "shellcheck"
project_files -name '*.sh' -o -name run | xargs -0 shellcheck --external-sources || status=1
scripts/tidy.sh "$@" || status=1
exit "$status"
