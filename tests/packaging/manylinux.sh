#!/usr/bin/env bash
# Builds manylinux wheels of relang and of PyEDA, which publishes none, in place of those in the given folder.
set -euo pipefail
source "$(dirname "$0")/zig.sh"
mkdir -p "$1"
dist=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export PATH=$tools/bin:$PATH

quietly() { "$@" >log 2>&1 || { cat log; exit 1; }; }

# CMake and setuptools each want a compiler or an archiver to be one program.
wrap() { printf '#!/bin/sh\nexec "%s" %s "$@"\n' "$zig" "${*:2}" >"$1" && chmod +x "$1"; }
processor=$(uname -m)
# Unless told to optimise, Zig builds in checks that abort, and compiles its libraries once more for CMake's probes.
wrap cc cc -target "$processor-linux-gnu.$glibc" -O2 -s
wrap c++ c++ -target "$processor-linux-gnu.$glibc" -O3 -s
wrap ar ar
wrap ranlib ranlib
export CC=$PWD/cc CXX=$PWD/c++

echo "building relang"
mkdir -p notices/{zig,libcxx,libcxxabi,libunwind}
cp "${zig%/*}/LICENSE" notices/zig
for library in libcxx libcxxabi libunwind; do cp "${zig%/*}/lib/$library/LICENSE.TXT" "notices/$library"; done
CMAKE_BUILD_PARALLEL_LEVEL=$jobs quietly python -m build --outdir built "$root" \
  -Ccmake.define.CMAKE_AR="$PWD/ar" -Ccmake.define.CMAKE_RANLIB="$PWD/ranlib" \
  -Ccmake.define.RELANG_NOTICES="$PWD/notices/"

echo "building PyEDA"
quietly pip download --no-deps --no-binary pyeda "$(grep -o 'pyeda>=[^;"]*' "$root/pyproject.toml")"
mkdir pyeda
tar --extract --file pyeda-*.tar.gz --directory pyeda --strip-components 1
cp pyeda/thirdparty/picosat/LICENSE pyeda/LICENSE.picosat # setuptools packs only the licences at the top
# Python's own flags would name this machine's folders.
CFLAGS="-DNDEBUG -fwrapv -Wno-error=incompatible-pointer-types" \
  LDSHARED="$CC -shared" quietly python -m build --wheel --outdir built pyeda

quietly auditwheel repair --plat "manylinux_${glibc/./_}_$processor" --only-plat --wheel-dir repaired built/*.whl
rm -f "$dist"/{relang,pyeda}-*.whl
cp repaired/*.whl "$dist"
du -h "$dist"/{relang,pyeda}-*.whl
