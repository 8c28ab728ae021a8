#!/usr/bin/env bash
# Runs the kernel's tests with it built under GCC's AddressSanitizer and UBSan. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/../.."
env=build/sanitize/env

"${PYTHON:-python3}" -m venv "$env"
"$env/bin/pip" install --quiet hypothesis pytest pytest-asyncio . \
  --config-settings cmake.define.RELANG_SANITIZE=ON --config-settings build-dir=build/sanitize/kernel

# Python itself is not instrumented, so the run-time libraries must be loaded first. It frees little at exit.
# PyEDA's child process limits its address space, which AddressSanitizer cannot work within.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" ASAN_OPTIONS=detect_leaks=0 \
  "$env/bin/pytest" tests/logic tests/analysis/probability tests/analysis/test_{sets,importance}.py \
  --ignore tests/logic/test_pyeda.py "$@"
