#!/usr/bin/env bash
# Installs what is missing, builds, and runs an experiment. Further flags go to `sojourn run`.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source "$(dirname "$0")/packages.sh"

if [ $# -eq 0 ]; then
  echo "usage: scripts/run.sh FILE [FLAG...], as in scripts/run.sh configs/resonance.yaml" >&2
  exit 2
fi
install_packages run optional
build "$root/build"
exec "$root/build/bin/sojourn" run "$@"
