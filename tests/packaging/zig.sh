# Sourced by the scripts that compile with Zig, which carries the C and C++ libraries of other systems and older ones.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
python=${PYTHON:-python3}
jobs=${JOBS:-$(getconf _NPROCESSORS_ONLN)}
glibc=2.28

# The wheels are for the Python that builds them, so each Python has tools of its own.
tools=$root/build/tools-$("$python" -c 'import sys; print(sys.implementation.cache_tag)')
"$python" -m venv "$tools"
"$tools/bin/pip" install --quiet --requirement "$root/tests/packaging/tools.txt"
zig=$("$tools/bin/python" -c 'import ziglang; print(ziglang.__path__[0])')/zig
