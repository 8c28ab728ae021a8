#!/usr/bin/env bash
# Installs the wheels in the given folder as a user would, and uses them, with no other program on the path.
set -euo pipefail
source "$(dirname "$0")/zig.sh"
dist=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
"$python" -m venv env

# Every library must have a wheel for our oldest glibc too, or it is not the oldest that works.
platforms=(--platform "manylinux2014_$(uname -m)")
for minor in $(seq 17 "${glibc#*.}"); do platforms+=(--platform "manylinux_2_${minor}_$(uname -m)"); done
env/bin/pip download --quiet --only-binary :all: "${platforms[@]}" --find-links "$dist" --dest all "$dist"/relang-*.whl

(
  unset CC CXX
  PATH=$PWD/env/bin
  pip install --quiet --only-binary :all: --find-links "$dist" "$dist"/relang-*.whl
  python "$root/tests/packaging/smoke.py"
)
