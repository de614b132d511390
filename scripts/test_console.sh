#!/usr/bin/env bash
# test_console.sh [NAME...]: runs tests/console/NAME.test.js, or all, in the chromium on PATH. MCPTT_PROGRAMS names
# another absolute folder in place of build/bin.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/console_tools.sh

install_console_tools
cd tests/console
files=(./*.test.js)
(($# == 0)) || files=("${@/%/.test.js}")
exec node --test --test-reporter=spec "${files[@]}"
