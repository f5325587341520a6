#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Further flags go to ctest.
# With --sanitize first, it does so in a second build under ASan and UBSan.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source "$(dirname "$0")/packages.sh"

folder=$root/build
options=(-DSOJOURN_TESTS=ON "-DSOJOURN_WERROR=${SOJOURN_WERROR:-OFF}")
if [ "${1:-}" = --sanitize ]; then
  shift
  folder=$root/build-sanitize
  options+=("-DSOJOURN_SANITIZE=address,undefined" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS=-O1)
fi
install_packages run optional test
build "$folder" "${options[@]}"
cd "$folder"
exec ctest --output-on-failure --parallel "$(nproc)" "$@"
