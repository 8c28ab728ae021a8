#!/usr/bin/env bash
# Builds the sdist and, from it, the wheel, into dist/; then uses the wheel in a clean environment outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv env
env/bin/pip install --quiet build
env/bin/python -m build --outdir built "$root" >build.log 2>&1 || { cat build.log; exit 1; }
env/bin/pip install --quiet built/*.whl
mkdir -p "$root/dist"
cp built/* "$root/dist"

cp "$root/examples/hipps.rel" .
env/bin/relang --version
env/bin/relang check hipps.rel
env/bin/relang cutsets hipps.rel --engine pyeda --limit 0
env/bin/relang report hipps.rel -o report.html
env/bin/relang report hipps.rel -o report.pdf
env/bin/pygmentize -f html hipps.rel | grep -c 'class="k' >/dev/null
env/bin/python - <<'PYTHON'
import sys
from importlib.resources import files

import relang
from relang.workbench.catalogue import example

for name in ("py.typed", "syntax/relang.lark", "kernel/_native.pyi"):
    assert (files("relang") / name).is_file(), name
assert example("road_trip")
assert relang.loads("event a, b: probability(0.5)\ngate g = a and b").failure_probability() == 0.25
assert "lark" not in sys.modules, "the built parse tables were not used"
PYTHON
echo "the wheel works"
