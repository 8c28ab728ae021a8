#!/usr/bin/env bash
# Builds the sdist and, from it, this machine's wheel; then uses it in a clean environment outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv env
env/bin/pip install --quiet build
# This wheel only shows that nothing is missing from the package, so it is not worth the time to optimise.
env/bin/python -m build -Ccmake.build-type=None --outdir built "$root" >build.log 2>&1 || { cat build.log; exit 1; }
env/bin/pip install --quiet --no-compile built/*.whl
mkdir -p "$root/dist"
cp built/*.tar.gz "$root/dist"
env/bin/python "$root/tests/packaging/smoke.py"
