#!/usr/bin/env bash
# Installs the peers under build/bench, and runs them beside Sojourn. Arguments choose the rows.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source "$(dirname "$0")/../../scripts/packages.sh"

install_packages run optional python
build "$root/build"
scratch=$root/build/bench
[ -x "$scratch/bin/python" ] || python3 -m venv --system-site-packages "$scratch"
"$scratch/bin/pip" install --quiet --disable-pip-version-check --only-binary :all: numpy scipy heyoka
# Vectorising five variables makes GSL's side much slower, so it gets fused arithmetic alone.
cc -O3 -march=native -fno-tree-vectorize -shared -fPIC -o "$scratch/gsl_peer.so" \
  "$root/tests/bench/gsl_peer.c" -lgsl -lgslcblas -lm
cd "$scratch"
SOJOURN=$root/build/bin/sojourn exec bin/python "$root/tests/bench/peers.py" "$@"
